// The description of a constellation in Gaussian noise that the kernels use.
#pragma once

#include "simd/symbol.h"

#include <vector>

namespace gr::bmpgmdd::simd {

// A point x and its energy |x|^2, or one factor's term of both.
struct Point {
    float real;
    float imaginary;
    float energy;
};

// A *factor* is a group of a label's bits that can be demapped independently of the other bits,
// such as the bits of one axis of a Gray-coded QAM. A label's point is the sum of one term from
// each factor. These terms are called the factor's *shares*.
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
    // On a fading channel, this has |h|^2 for each symbol, and y must already be multiplied by
    // conj(h). |h|^2 multiplies the precision. The array is read in complete blocks of 64 values.
    const float* strengths = nullptr;
};

// Sums of |z|^2 and |z|^4 over the values with 0 < |z| < 1. Larger values are outliers.
struct Moments {
    double count;
    double outliers;
    double second;
    double fourth;
};

// Sums over the symbols that are finite, non-zero and not outliers. Y is gain * y. E is the mean
// over the points, weighted by likelihoods that are accurate to 3%.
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

// Describes symbols that are not equally likely. Both arrays have an entry for each share of each
// factor.
struct Priors {
    const float* probabilities;
    float* counts; // output: the expected number of symbols that have each share
};

} // namespace gr::bmpgmdd::simd
