// Arithmetic on complex samples that several stages share. Frequencies are in cycles a sample.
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

// Of unit size, or zero.
inline Sample phasor_of(Sample x) { return x * (1 / std::sqrt(power_of(x) + 1e-37F)); }

inline Sample turn(double cycles) {
    return std::polar(1.0F, static_cast<float>(2 * M_PI * (cycles - std::floor(cycles))));
}

// Within half a period of zero. std::remainder is exact, and far slower.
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

// The sum of a * conj(b).
inline Sample correlate(const Sample* a, const Sample* b, size_t count) {
    return simd::modem_kernels().correlate(a, b, count);
}

// x[i] *= first * turn(frequency * i), for a thousand samples or so.
inline void mix(Sample* x, size_t count, Sample first, double frequency) {
    simd::modem_kernels().rotate(x, count, first, std::polar(1.0, 2 * M_PI * frequency));
}

// For each value, the sum of the others, each weighted by `decay` to the power of its distance.
// Such a window is the best for a random walk.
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
