// Compares symbols with a constellation, by the two steps of expectation maximisation (EM).
#pragma once

#include "channel/llr.h"
#include "channel/symbol_span.h"

namespace gr::bmpgmdd {

// The kernel's sums, where y is in the input's units and has the channel's offset subtracted.
using Residual = simd::Expectations;
Residual operator+(const Residual& a, const Residual& b);

// Points on a line through the origin are fitted along that line alone, so the noise across the
// line does not matter.
struct SignalModel {
    SignalModel(const Constellation& given, bool is_complex, bool has_offset);

    // Returns up to `most` evenly spaced symbols, in the form that `residual` accepts. Any copy is
    // kept in `store`.
    SymbolSpan sample(SymbolSpan symbols, size_t most, std::vector<float>& store) const;

    // Performs the expectation step.
    Residual residual(SymbolSpan sample, Channel channel,
                      const simd::Priors* priors = nullptr) const;

    // Performs the maximisation step, for a residual that was measured with `channel`.
    Channel best_channel(const Residual& residual, Channel channel) const;

    // Returns the noise variance of the residual at this amplitude and this change of the offset.
    double noise_at(const Residual& residual, double amplitude, double shift = 0) const;

    // Returns the *blurring noise*: the noise variance at which neighbouring points start to
    // overlap.
    double blurring_noise(double amplitude) const {
        return amplitude * amplitude * spacing * spacing / 6;
    }

    // Returns a noise variance so low that its changes do not matter. That variance is 40 dB below
    // the signal, or lower for dense constellations.
    double harmless_noise(double amplitude) const {
        return std::min(1e-4 * std::pow(amplitude * rms, 2), blurring_noise(amplitude) / 16);
    }

    Constellation constellation; // with real points, if they are on a line
    bool has_offset;
    bool has_one_magnitude; // the moments then give the channel, and no fit is needed
    simd::Symbol axis = 1;  // the direction of the line, if there is one
    double dimensions = 2;
    double rms;
    std::complex<double> mean = 0;
    double inner = HUGE_VAL; // the minimum and the maximum magnitude of a point
    double outer = 0;
    double reach = 0;       // the greatest magnitude of a real or imaginary part
    double comparisons = 0; // of one symbol with points, or with the levels of each axis
    double steady_work = 0; // per symbol of a steady stream, in such comparisons
    double spacing;         // between neighbours, if the points formed an even grid
};

} // namespace gr::bmpgmdd
