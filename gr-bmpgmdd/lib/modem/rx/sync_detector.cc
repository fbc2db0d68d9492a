#include "modem/rx/sync_detector.h"

#include "simd/modem/kernels.h"

namespace gr::bmpgmdd {
namespace {

using Complex = std::complex<double>;
using Match = SyncDetector::Match;
constexpr size_t kLength = waveform::kSyncSymbols;
constexpr size_t kBatch = 1024;
constexpr float kStepUnit = 7.4F;

// These are the thresholds of the two stages. They are squared correlations, in units of their mean
// on noise. At an Es/N0 of 0 dB a sync word gives about 25 in the first stage and 64 in the second.
// Random data passes both stages less than once in 10^10 symbols.
constexpr float kLikely = 10;
constexpr double kCertain = 46;

// The maximum error of the first stage's CFO, in cycles per symbol.
constexpr double kRoughCfoError = 0.07;

// Summing each four symbols reduces the work, and still covers the full range of the CFO search.
constexpr size_t kSummed = 4;
using Runs = std::array<Complex, kLength / kSummed>;

// Searches the frequencies within `reach` of `centre`. Updates `best` and returns true if any of
// them gives a stronger correlation.
bool search(const Runs& runs, double centre, double reach, double step, Match& best) {
    const double before = best.strength;
    const Complex nudge = std::polar(1.0, -2 * M_PI * kSummed * step);
    Complex rotation = std::polar(1.0, -2 * M_PI * kSummed * (centre - reach));
    for (int i = 0; i * step <= 2 * reach; ++i, rotation *= nudge) {
        Complex sum;
        for (size_t run = runs.size(); run-- > 0;) {
            sum = sum * rotation + runs[run];
        }
        if (std::norm(sum) > best.strength) {
            best.strength = std::norm(sum);
            best.cfo = centre - reach + i * step;
        }
    }
    return best.strength > before;
}

Runs without_phases(Runs runs, waveform::Word word, bool is_inverted) {
    for (size_t run = 0; run < runs.size(); ++run) {
        const Complex phase = waveform::phase_of(word, run * waveform::kWordParts / runs.size());
        runs[run] *= is_inverted ? phase : std::conj(phase);
    }
    return runs;
}

std::optional<Match> confirm(const Sample* symbols, size_t position, double rough_cfo) {
    Runs runs{};
    double energy = 0;
    const Complex step = std::polar(1.0, -2 * M_PI * rough_cfo);
    Complex phase = 1;
    for (size_t i = 0; i < kLength; ++i, phase *= step) {
        runs[i / kSummed] += Complex(symbols[position + i] * waveform::sync_signs()[i]) * phase;
        energy += std::norm(Complex(symbols[position + i]));
    }

    constexpr double kStep = 0.5 / kLength;
    Match best{position, 0, waveform::Word::kFormat1Preamble, false, 0};
    search(runs, 0, kRoughCfoError, kStep, best);
    for (const waveform::Word word : {waveform::Word::kFormat2Preamble, waveform::Word::kDelimiter,
                                      waveform::Word::kFormat3Preamble}) {
        for (const bool is_inverted : {false, true}) {
            if (search(without_phases(runs, word, is_inverted), 0, kRoughCfoError, kStep, best)) {
                best.word = word;
                best.is_inverted = is_inverted;
            }
        }
    }
    search(without_phases(runs, best.word, best.is_inverted), best.cfo, kStep / 2, kStep / 32,
           best);
    best.cfo += rough_cfo;
    const double explained = best.strength / kLength;
    best.snr = explained / std::max(energy - explained, 1e-5 * energy);
    return best.strength > kCertain * energy ? std::optional(best) : std::nullopt;
}

} // namespace

SyncDetector::SyncDetector()
    : phasors_(kBatch + kLength), steps_(2 * (kBatch + kLength)), sums_(2 * kBatch) {
    const auto& signs = waveform::sync_signs();
    for (size_t i = 0; i + 1 < kLength; ++i) {
        word_steps_.push_back(signs[i] == signs[i + 1] ? 1 : -1);
    }
}

void SyncDetector::correlate_steps(const Sample* symbols, size_t places) {
    // The symbols are normalised to unit magnitude, so that neither the gain nor a sudden change of
    // the gain matters.
    const size_t count = places + kLength - 1;
    simd::modem_kernels().phasors(symbols, count, phasors_.data());
    Sample* const phasors = phasors_.data();
    simd::modem_kernels().multiply_conjugate(phasors + 1, phasors, count - 1, kStepUnit, phasors);
    // The cast truncates towards zero, so an offset makes each value positive and rounds it
    // correctly.
    const auto* parts = reinterpret_cast<const float*>(phasors);
    std::transform(parts, parts + 2 * (count - 1), steps_.begin(), [](float part) {
        return static_cast<int8_t>(static_cast<int>(part + 8.5F) - 8);
    });
    simd::modem_kernels().sum_with_signs(steps_.data(), word_steps_.data(), word_steps_.size(),
                                         simd::padded(2 * places, 256), sums_.data());
}

std::optional<Match> SyncDetector::find(const Sample* symbols, size_t count) {
    constexpr auto kThreshold = static_cast<int>(kLikely * (kLength - 1) * kStepUnit * kStepUnit);
    for (size_t first = 0; first + kNeeded <= count; first += kBatch - kNearby) {
        const size_t places = std::min(kBatch, count - kLength + 1 - first);
        correlate_steps(symbols + first, places);
        std::optional<Match> best;
        for (size_t i = 0, end = places - kNearby; i < end; ++i) {
            const int real = sums_[2 * i];
            const int imaginary = sums_[2 * i + 1];
            if (real * real + imaginary * imaginary < kThreshold) {
                continue;
            }
            const auto match =
                confirm(symbols, first + i, std::atan2(imaginary, real) / (2 * M_PI));
            if (match && (!best || match->strength > best->strength)) {
                end = best ? end : i + kNearby + 1;
                best = match;
            }
        }
        if (best) {
            return best;
        }
    }
    return std::nullopt;
}

} // namespace gr::bmpgmdd
