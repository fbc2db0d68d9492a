// Computes LLRs for the output of GNU Radio's differential encoder. A label is the step round the
// circle from one PSK symbol to the next.
//
// The detection is coherent: the likelihood of a step is the sum over all pairs of points that the
// step joins. The carrier must therefore be recovered, but any constant phase offset is allowed.
#pragma once

#include "channel/llr.h"
#include "channel/symbol_span.h"

namespace gr::bmpgmdd {

class Differential {
public:
    // Label i advances by `steps[i]` points, or by i points if `steps` is empty. Throws
    // std::invalid_argument unless the points go round a circle in equal steps.
    Differential(Constellation constellation, std::vector<int> steps);

    // If `previous` is zero, the first symbol gives erasures.
    void llrs(simd::Symbol previous, const simd::Symbol* symbols, size_t count, Channel channel,
              float* llrs) const;

private:
    Constellation constellation_;
    std::vector<int> steps_;
};

// A Costas loop can lock half-way between two points. This class estimates the phase of M-PSK from
// the M-th power of the symbols (Viterbi and Viterbi). A symbol's weight is its power, limited to
// twice the mean received power, so that neither idle noise nor an impulse has much effect.
class PhaseEstimator {
public:
    // Returns the phase of these symbols. Earlier symbols smooth the estimate, unless the channel
    // has changed.
    double update(const Constellation& constellation, SymbolSpan symbols, Channel channel,
                  bool has_changed);

private:
    // These are the sum of the M-th powers, in which older symbols have less weight, and the
    // variance of that sum.
    std::complex<double> sum_ = 0;
    double variance_ = 0;
    double phase_ = 0;
};

} // namespace gr::bmpgmdd
