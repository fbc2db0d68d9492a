// How the kernels see a constellation in Gaussian noise.
#pragma once

#include "simd/symbol.h"

#include <vector>

namespace gr::bmpgmdd::simd {

// A point x and |x|^2, or a factor's share of them.
struct Point {
    float real;
    float imaginary;
    float energy;
};

// Some bits of a label that can be weighed without the others, such as those of one axis of a Gray
// QAM. A label's point is the sum of a share from each factor.
struct Factor {
    std::vector<int> places;   // in the label, counted from its top bit
    std::vector<Point> shares; // by the value of those bits
};

// Given the symbol y, a point's log-likelihood is gain * Re(y * conj(x)) - precision * |x|^2.
struct Demapping {
    const std::vector<Factor>& factors;
    int bits;
    float gain;
    float precision;
    // On a fading channel, |h|^2 for each symbol, with conj(h) already in y. It multiplies the
    // precision, and is read in whole blocks.
    const float* strengths = nullptr;
};

// Sums of |z|^2 and |z|^4 over the values with 0 < |z| < 1. Larger values are outliers.
struct Moments {
    double count;
    double outliers;
    double second;
    double fourth;
};

// Sums over the symbols that are finite, not zero and not outliers. Y is gain * y, and E the mean
// over the points, weighted by their likelihoods to within 3%.
struct Expectations {
    double count;
    double outliers;
    double power;          // |y|^2 over the noise variance
    double correlation;    // Re(Y * conj(E x))
    double energy;         // E |x|^2, times the strength
    double symbol_sum;     // Re Y
    double point_sum;      // Re E x
    double log_likelihood; // only with priors: ln of the mean of exp(-|y - x|^2 / variance)
};

// For symbols that are not equally likely. Both have an entry for each share of each factor.
struct Priors {
    const float* probabilities;
    float* counts; // gets how many of the symbols are expected to be that share
};

} // namespace gr::bmpgmdd::simd
