// The kernels of the transmitter and the receiver.
#pragma once

#include "simd/matrix.h"
#include "simd/symbol.h"

namespace gr::bmpgmdd::simd {

// A filter for complex values, tabulated at some phases between two of them. Each phase has a row
// of taps, oldest value first, each tap for I and again for Q.
struct Polyphase {
    static constexpr size_t kSpanMultiple = 4;

    const float* taps;
    size_t span; // in values
    size_t phases;
};

constexpr size_t kCorrelationRun = 32;
constexpr size_t kMostSoftPoints = 16;

struct ModemKernels {
    // Output i is at the time first + i * step, which is not negative, and takes the nearest phase.
    // At a time from 0 to 1, it covers the first `span` values.
    void (*filter)(const Polyphase& table, const Symbol* values, double first, double step,
                   size_t count, Symbol* out);

    // out = factor * a * conj(b)
    void (*multiply_conjugate)(const Symbol* a, const Symbol* b, size_t count, Symbol factor,
                               Symbol* out);

    // sums = decay * sums + values
    void (*decay_and_add)(const Symbol* values, size_t count, float decay, Symbol* sums);

    // values[i] *= first * step^i, for a thousand values or so.
    void (*rotate)(Symbol* values, size_t count, Symbol first, std::complex<double> step);

    // out[i] = values[i] * conj(first + i * slope)
    void (*derotate_by_line)(const Symbol* values, size_t count, Symbol first, Symbol slope,
                             Symbol* out);

    // The tanh of I and of Q, each times its own part of `factors`, within 0.03.
    void (*soft_signs)(const Symbol* values, size_t count, Symbol factors, Symbol* out);

    // Gives each value's posterior mean over at most `kMostSoftPoints` points, and the means of I^2
    // and Q^2 as the parts of `squares`. A point x has the log-likelihood
    // gain * Re(value * conj(x)) - precision * |x|^2. `count` is a multiple of 32.
    void (*soft_symbols)(const Symbol* values, size_t count, const Symbol* points,
                         size_t point_count, float gain, float precision, Symbol* means,
                         Symbol* squares);

    // The sum of a[i] * conj(b[i]).
    Symbol (*correlate)(const Symbol* a, const Symbol* b, size_t count);

    // out[i] = the sum of values[i + j] * conj(taps[j]). It reads up to `kCorrelationRun` values
    // more than that needs.
    void (*correlate_along)(const Symbol* values, const Symbol* taps, size_t span, size_t count,
                            Symbol* out);

    // Each value over its size, within 0.5%. Zero stays zero.
    void (*phasors)(const Symbol* values, size_t count, Symbol* out);

    // sums[i] = the sum of signs[j] * values[i + 2j] over the terms, for values from -7 to 7.
    // `count` is a multiple of 256.
    void (*sum_with_signs)(const int8_t* values, const int8_t* signs, size_t terms, size_t count,
                           int16_t* sums);
};

const ModemKernels& modem_kernels();

} // namespace gr::bmpgmdd::simd
