// Soft values behind GNU Radio's differential encoder, where a label is the step round the circle
// from one PSK symbol to the next.
//
// The detection is coherent: a step's likelihood is the sum over all the pairs of points that it
// joins. So the carrier must be recovered, but its phase may be any that lasts.
#pragma once

#include "channel/llr.h"
#include "channel/symbol_span.h"

namespace gr::bmpgmdd {

class Differential {
public:
    // Label i goes `steps[i]` points on, or i points if there are none. Throws
    // std::invalid_argument unless the points go round a circle in even steps.
    Differential(Constellation constellation, std::vector<int> steps);

    // If `previous` is zero, the first symbol gives erasures.
    void llrs(simd::Symbol previous, const simd::Symbol* symbols, size_t count, Channel channel,
              float* llrs) const;

private:
    Constellation constellation_;
    std::vector<int> steps_;
};

// A Costas loop can lock half-way between two points. This finds the phase of M points from the
// M-th power of the symbols (Viterbi and Viterbi). A symbol's weight is its power, but at most
// twice the channel's, so that neither idle noise nor an impulse counts for much.
class PhaseEstimator {
public:
    // Returns the phase of these symbols. Earlier ones steady it, unless the channel has changed.
    double update(const Constellation& constellation, SymbolSpan symbols, Channel channel,
                  bool has_changed);

private:
    // The sum of the M-th powers, with older symbols counting for less, and its variance.
    std::complex<double> sum_ = 0;
    double variance_ = 0;
    double phase_ = 0;
};

} // namespace gr::bmpgmdd
