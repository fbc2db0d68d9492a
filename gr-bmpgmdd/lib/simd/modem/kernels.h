// The kernels of the transmitter and the receiver.
#pragma once

#include "simd/matrix.h"
#include "simd/symbol.h"

namespace gr::bmpgmdd::simd {

// A polyphase filter for complex values, tabulated at `phases` fractional delays. Each phase has a
// row of taps, starting with the tap for the oldest value. Each tap is stored twice, for I and Q.
struct Polyphase {
    static constexpr size_t kSpanMultiple = 4;

    const float* taps;
    size_t span; // in values
    size_t phases;
};

constexpr size_t kCorrelationRun = 32;
constexpr size_t kMostSoftPoints = 16;

struct ModemKernels {
    // Computes output i at the time first + i * step, with the nearest phase. The time must not be
    // negative. For a time from 0 to 1, the filter covers the first `span` values.
    void (*filter)(const Polyphase& table, const Symbol* values, double first, double step,
                   size_t count, Symbol* out);

    // out = factor * a * conj(b)
    void (*multiply_conjugate)(const Symbol* a, const Symbol* b, size_t count, Symbol factor,
                               Symbol* out);

    // sums = decay * sums + values
    void (*decay_and_add)(const Symbol* values, size_t count, float decay, Symbol* sums);

    // Computes values[i] *= first * step^i. `count` should be at most about a thousand.
    void (*rotate)(Symbol* values, size_t count, Symbol first, std::complex<double> step);

    // out[i] = values[i] * conj(first + i * slope)
    void (*derotate_by_line)(const Symbol* values, size_t count, Symbol first, Symbol slope,
                             Symbol* out);

    // Writes tanh(I * factors.real()) and tanh(Q * factors.imag()), accurate to 0.03.
    void (*soft_signs)(const Symbol* values, size_t count, Symbol factors, Symbol* out);

    // Writes each value's posterior mean over at most `kMostSoftPoints` points. The real and
    // imaginary parts of `squares` receive the means of I^2 and Q^2. A point x has the
    // log-likelihood gain * Re(value * conj(x)) - precision * |x|^2. `count` must be a multiple of
    // 32.
    void (*soft_symbols)(const Symbol* values, size_t count, const Symbol* points,
                         size_t point_count, float gain, float precision, Symbol* means,
                         Symbol* squares);

    // Returns the sum of a[i] * conj(b[i]).
    Symbol (*correlate)(const Symbol* a, const Symbol* b, size_t count);

    // Sets out[i] to the sum over j of values[i + j] * conj(taps[j]). It may read up to
    // `kCorrelationRun` values beyond those that the sums need.
    void (*correlate_along)(const Symbol* values, const Symbol* taps, size_t span, size_t count,
                            Symbol* out);

    // Divides each value by its magnitude, accurate to 0.5%. Zero stays zero.
    void (*phasors)(const Symbol* values, size_t count, Symbol* out);

    // Sets sums[i] to the sum of signs[j] * values[i + 2j] for j below `terms`. The values must be
    // from -7 to 7, and `count` must be a multiple of 256.
    void (*sum_with_signs)(const int8_t* values, const int8_t* signs, size_t terms, size_t count,
                           int16_t* sums);
};

const ModemKernels& modem_kernels();

} // namespace gr::bmpgmdd::simd
