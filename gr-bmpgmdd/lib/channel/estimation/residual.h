// How far symbols lie from the points of a constellation, each point weighted by its likelihood.
// That is the first half of a round of expectation maximisation (EM).
#pragma once

#include "channel/llr.h"

namespace gr::bmpgmdd {

// Sums over the symbols y, with the points x at a mean energy of 1.
struct Residual {
    Residual& operator+=(const Residual& more);

    // The mean of |y - amplitude * x|^2.
    double noise_at(double amplitude, double point_energy) const;

    // The second half of the round: the amplitude that leaves the least noise, and that noise.
    Channel best_channel(double point_energy) const;

    // Whether anything can be made of the sums.
    bool is_usable() const;

    double count = 0;
    double power = 0;          // |y|^2
    double correlation = 0;    // Re(y * conj(E x))
    double energy = 0;         // E |x|^2
    double log_likelihood = 0; // only with priors
};

// With `priors`, `count` should stay in the thousands.
Residual residual_of(const Constellation& constellation, const simd::Symbol* symbols, size_t count,
                     Channel channel, const simd::Priors* priors = nullptr);

} // namespace gr::bmpgmdd
