// This header has the arithmetic on complex samples that several stages share. Frequencies are in
// cycles per sample.
#pragma once

#include "simd/modem/kernels.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

namespace gr::bmpgmdd {

using Sample = std::complex<float>;
using Samples = std::vector<Sample>;

inline float power_of(Sample x) { return x.real() * x.real() + x.imag() * x.imag(); }

// Returns x scaled to unit magnitude, or zero if x is zero.
inline Sample phasor_of(Sample x) { return x * (1 / std::sqrt(power_of(x) + 1e-37F)); }

inline Sample turn(double cycles) {
    return std::polar(1.0F, static_cast<float>(2 * M_PI * (cycles - std::floor(cycles))));
}

// Wraps x to within half a period of zero. std::remainder is exact, but far slower.
inline double wrapped(double x, double period = 1) { return x - period * std::rint(x / period); }

inline double cycles_of(Sample x) { return std::arg(x) / (2 * M_PI); }

inline float sum_of_powers(const Sample* x, size_t count) {
    const auto* parts = reinterpret_cast<const float*>(x);
    float sum = 0;
    for (size_t i = 0; i < 2 * count; ++i) {
        sum += parts[i] * parts[i];
    }
    return sum;
}

// Returns the sum of a * conj(b).
inline Sample correlate(const Sample* a, const Sample* b, size_t count) {
    return simd::modem_kernels().correlate(a, b, count);
}

// Computes x[i] *= first * turn(frequency * i). It is meant for up to about a thousand samples.
inline void mix(Sample* x, size_t count, Sample first, double frequency) {
    simd::modem_kernels().rotate(x, count, first, std::polar(1.0, 2 * M_PI * frequency));
}

// Returns, for each value, the sum of all the other values, each weighted by `decay` to the power
// of its distance. This exponential window is optimal for estimating a random walk.
template <class T> std::vector<T> sums_of_neighbours(const std::vector<T>& values, float decay) {
    std::vector<T> sums(values.size());
    T before{};
    T after{};
    for (size_t i = 0, j = values.size() - 1; i < values.size(); ++i, --j) {
        sums[i] += before;
        sums[j] += after;
        before = (before + values[i]) * decay;
        after = (after + values[j]) * decay;
    }
    return sums;
}

inline float median_of(std::vector<float> values) {
    const auto middle = values.begin() + static_cast<ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

} // namespace gr::bmpgmdd
