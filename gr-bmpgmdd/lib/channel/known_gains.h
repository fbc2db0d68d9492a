// Soft values where each symbol arrives as gain * point + noise, and the receiver knows the gains:
// on the carriers of OFDM, or under fading. A gain that is zero or not finite gives erasures.
#pragma once

#include "channel/llr.h"

namespace gr::bmpgmdd {

class KnownGains {
public:
    // `constellation` must outlive this.
    explicit KnownGains(const Constellation& constellation) : constellation_(constellation) {}

    // The noise's variance, by EM on a sample of these symbols. Earlier ones steady it.
    double estimate_noise(const simd::Symbol* symbols, const simd::Symbol* gains, size_t count);

    void llrs(const simd::Symbol* symbols, const simd::Symbol* gains, size_t count,
              double noise_variance, float* llrs);

private:
    static constexpr size_t kRun = 1024;

    // Fills the two arrays from every `step`th symbol, as if the noise had a variance of 1.
    void match(const simd::Symbol* symbols, const simd::Symbol* gains, size_t count, size_t step,
               double noise_variance);

    const Constellation& constellation_;
    std::vector<simd::Symbol> matched_ = std::vector<simd::Symbol>(kRun); // conj(gain) * symbol
    std::vector<float> strengths_ = std::vector<float>(kRun);             // |gain|^2
    double noise_variance_ = 1;
    double seen_ = 0; // the symbols that it is from
};

} // namespace gr::bmpgmdd
