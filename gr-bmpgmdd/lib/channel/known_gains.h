// Soft values where each symbol arrives as gain * point + noise, and the receiver knows the gains:
// on the carriers of OFDM, or under fading. A gain that is zero or not finite gives erasures.
#pragma once

#include "channel/llr.h"

namespace gr::bmpgmdd {

void llrs_with_gains(const Constellation& constellation, const simd::Symbol* symbols,
                     const simd::Symbol* gains, size_t count, double noise_variance, float* llrs);

// Estimates the noise variance by expectation maximisation (EM), without the outliers.
class NoiseEstimator {
public:
    // Returns the variance of these symbols. Earlier ones steady it, unless it has changed.
    double update(const Constellation& constellation, const simd::Symbol* symbols,
                  const simd::Symbol* gains, size_t count);

private:
    double variance_ = 1;
    double seen_ = 0; // the symbols that it is from
};

} // namespace gr::bmpgmdd
