#include "channel/known_gains.h"

#include "channel/estimation/level.h"
#include "channel/estimation/tuning.h"
#include "simd/channel/kernels.h"

#include <cfloat>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostMatched = 1024;

// The output of the matched filter, scaled as if the noise had a variance of 1.
struct Matched {
    // Takes every `step`th symbol.
    void fill(const simd::Symbol* received, const simd::Symbol* gains, size_t count, size_t step,
              double noise_variance) {
        constexpr float kMostStrength = 1e30F; // as for Constellation::demapping
        const auto scale = static_cast<float>(1 / std::sqrt(noise_variance));
        for (size_t i = 0; i < count; ++i) {
            const simd::Symbol y = received[i * step] * scale;
            const simd::Symbol h = gains[i * step] * scale;
            const float strength = h.real() * h.real() + h.imag() * h.imag();
            const float bounded = strength < kMostStrength ? strength : kMostStrength;
            const float share = bounded / (strength + FLT_MIN);
            symbols[i] = {share * (y.real() * h.real() + y.imag() * h.imag()),
                          share * (y.imag() * h.real() - y.real() * h.imag())};
            strengths[i] = strength <= FLT_MAX ? bounded : 0;
        }
    }

    simd::Demapping demapping(const Constellation& constellation) const {
        simd::Demapping result = constellation.demapping({1, 1});
        result.strengths = strengths;
        return result;
    }

    simd::Symbol symbols[kMostMatched]; // conj(gain) * symbol
    float strengths[kMostMatched] = {}; // |gain|^2
};

} // namespace

void llrs_with_gains(const Constellation& constellation, const simd::Symbol* symbols,
                     const simd::Symbol* gains, size_t count, double noise_variance, float* llrs) {
    Matched matched;
    const simd::Demapping demapping = matched.demapping(constellation);
    for (size_t first = 0; first < count; first += kMostMatched) {
        const size_t run = std::min(kMostMatched, count - first);
        matched.fill(symbols + first, gains + first, run, 1, noise_variance);
        simd::channel_kernels().demap(matched.symbols, run, demapping,
                                      llrs + first * demapping.bits);
    }
}

double NoiseEstimator::update(const Constellation& constellation, const simd::Symbol* symbols,
                              const simd::Symbol* gains, size_t count) {
    // An odd step visits all the carriers of OFDM.
    const size_t step = count / (seen_ > 0 ? tuning::kTrackingSample : kMostMatched) | 1;
    const size_t used = std::min((count + step - 1) / step, kMostMatched);
    // EM starts from a low variance, because it raises a variance quickly but hardly lowers one
    // that is too high.
    double variance = seen_ > 0 ? variance_
                                : std::ldexp(level_of({symbols, count, true}, false).power / 8,
                                             -constellation.bits_per_symbol());
    Matched matched;
    const simd::Demapping demapping = matched.demapping(constellation);
    const auto gate = static_cast<float>(std::pow(tuning::kOutlierDeviations, 2) / 2);
    double known = 0;
    for (int round = 0; round < 20 && variance > 0; ++round) {
        matched.fill(symbols, gains, used, step, variance);
        const simd::Expectations sums =
            simd::channel_kernels().expectations(matched.symbols, used, demapping, gate, nullptr);
        known = sums.count + sums.outliers;
        const double squares = sums.power - sums.correlation + demapping.precision * sums.energy;
        // If a quarter of the symbols are outliers, they are not impulses. The variance is then far
        // too low.
        const double ratio =
            !(sums.outliers < known / 4) ? 8 : std::max(1e-6 * sums.power, squares) / sums.count;
        variance *= ratio;
        if (known == 0 || !(std::abs(ratio - 1) > 0.1)) {
            break;
        }
    }
    if (known > 0 && variance > 0 && variance < HUGE_VAL) {
        const bool has_changed = std::abs(std::log(variance / variance_)) > 5 / std::sqrt(known);
        const double weight = has_changed ? 0 : std::min<double>(seen_, kMostMatched);
        variance_ = (weight * variance_ + known * variance) / (weight + known);
        seen_ = weight + known;
    }
    return variance_;
}

} // namespace gr::bmpgmdd
