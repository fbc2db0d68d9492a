// Computes LLRs where each symbol arrives as gain * point + noise and the receiver knows the gains,
// as on the carriers of OFDM or in fading. A gain that is zero or not finite gives erasures.
#pragma once

#include "channel/llr.h"

namespace gr::bmpgmdd {

void llrs_with_gains(const Constellation& constellation, const simd::Symbol* symbols,
                     const simd::Symbol* gains, size_t count, double noise_variance, float* llrs);

// Estimates the noise variance by expectation maximisation (EM), without the outliers.
class NoiseEstimator {
public:
    // Returns the noise variance of these symbols. Earlier symbols smooth the estimate, unless the
    // variance has changed.
    double update(const Constellation& constellation, const simd::Symbol* symbols,
                  const simd::Symbol* gains, size_t count);

private:
    double variance_ = 1;
    double seen_ = 0; // the number of symbols that `variance_` is based on
};

} // namespace gr::bmpgmdd
