// Compares symbols with a constellation, by the two steps of expectation maximisation (EM).
#pragma once

#include "channel/llr.h"
#include "channel/symbol_span.h"

namespace gr::bmpgmdd {

// The kernel's sums, with y in the input's units and taken minus the channel's offset.
using Residual = simd::Expectations;
Residual operator+(const Residual& a, const Residual& b);

// Points on a line through the origin are fitted along that line alone, so the noise across the
// line does not matter.
struct SignalModel {
    SignalModel(const Constellation& given, bool is_complex, bool has_offset);

    // Up to `most` evenly spread symbols, as `residual` takes them. `store` holds them.
    SymbolSpan sample(SymbolSpan symbols, size_t most, std::vector<float>& store) const;

    // The expectation step.
    Residual residual(SymbolSpan sample, Channel channel,
                      const simd::Priors* priors = nullptr) const;

    // The maximisation step, for a residual that was measured with `channel`.
    Channel best_channel(const Residual& residual, Channel channel) const;

    // The noise variance that the residual shows at this amplitude and change of the offset.
    double noise_at(const Residual& residual, double amplitude, double shift = 0) const;

    // The noise variance at which the points run together.
    double blurring_noise(double amplitude) const {
        return amplitude * amplitude * spacing * spacing / 6;
    }

    // A noise variance so low that its changes do not matter: -40 dB, or less for dense points.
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
    double inner = HUGE_VAL; // the least and the greatest magnitude of a point
    double outer = 0;
    double reach = 0;       // the greatest magnitude of a real or imaginary part
    double comparisons = 0; // of one symbol with points, or with the levels of each axis
    double steady_work = 0; // for one symbol of a steady stream, in such comparisons
    double spacing;         // between neighbours, if the points formed an even grid
};

} // namespace gr::bmpgmdd
