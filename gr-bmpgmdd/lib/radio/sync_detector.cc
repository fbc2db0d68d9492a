#include "radio/sync_detector.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

using Complex = std::complex<double>;
constexpr size_t kLength = air::kSyncSymbols;

// Squared correlations, in units of their mean on noise. At an Es/N0 of 0 dB the sync word gives
// about 27 and 64, and random data passes both less than once in 10^10 symbols.
constexpr double kLikely = 10;
constexpr double kCertain = 46;

// The first stage knows the frequency to within this, in cycles a symbol.
constexpr double kFrequencyReach = 0.07;

} // namespace

SyncDetector::SyncDetector() : word_(air::sync_word()) {}

std::optional<SyncDetector::Match> SyncDetector::find(const air::Sample* symbols, size_t count) {
    constexpr size_t kBatch = 256;
    steps_.resize(2 * (kBatch + kLength));
    for (size_t first = 0; first + kLength <= count; first += kBatch) {
        const size_t places = std::min(kBatch, count - kLength + 1 - first);
        // Of unit size, so that neither the gain nor a sudden change of it matters.
        for (size_t i = 0; i + 2 < places + kLength; ++i) {
            const Complex step =
                Complex(symbols[first + i + 1]) * std::conj(Complex(symbols[first + i]));
            const double scale = 1 / std::sqrt(std::norm(step) + 1e-300);
            steps_[2 * i] = static_cast<float>(step.real() * scale);
            steps_[2 * i + 1] = static_cast<float>(step.imag() * scale);
        }
        float sums[2 * kBatch] = {};
        for (size_t tap = 0; tap + 1 < kLength; ++tap) {
            const float sign = word_[tap] * word_[tap + 1];
            for (size_t i = 0; i < 2 * kBatch; ++i) {
                sums[i] += sign * steps_[2 * tap + i];
            }
        }
        for (size_t i = 0; i < places; ++i) {
            const Complex sum(sums[2 * i], sums[2 * i + 1]);
            if (std::norm(sum) < kLikely * (kLength - 1)) {
                continue;
            }
            if (const auto frequency = confirm(symbols + first + i, std::arg(sum) / (2 * M_PI))) {
                return Match{first + i, *frequency};
            }
        }
    }
    return std::nullopt;
}

std::optional<double> SyncDetector::confirm(const air::Sample* symbols,
                                            double rough_frequency) const {
    // Sums of four symbols still hold the whole range of the search.
    constexpr size_t kRun = 4;
    Complex runs[kLength / kRun] = {};
    double energy = 0;
    const Complex turn = std::polar(1.0, -2 * M_PI * rough_frequency);
    Complex phase = 1;
    for (size_t i = 0; i < kLength; ++i, phase *= turn) {
        runs[i / kRun] += Complex(symbols[i] * word_[i]) * phase;
        energy += std::norm(Complex(symbols[i]));
    }

    double best = 0;
    double best_offset = 0;
    const auto search = [&](double centre, double reach, double step) {
        const Complex nudge = std::polar(1.0, -2 * M_PI * kRun * step);
        Complex rotation = std::polar(1.0, -2 * M_PI * kRun * (centre - reach));
        for (int i = 0; i * step <= 2 * reach; ++i, rotation *= nudge) {
            Complex sum;
            for (size_t run = std::size(runs); run-- > 0;) {
                sum = sum * rotation + runs[run];
            }
            if (std::norm(sum) > best) {
                best = std::norm(sum);
                best_offset = centre - reach + i * step;
            }
        }
    };
    constexpr double kStep = 0.5 / kLength;
    search(0, kFrequencyReach, kStep);
    if (best <= kCertain / 2 * energy) {
        return std::nullopt;
    }
    search(best_offset, kStep / 2, kStep / 32);
    return best > kCertain * energy ? std::optional(rough_frequency + best_offset) : std::nullopt;
}

} // namespace gr::bmpgmdd
