// Soft values behind GNU Radio's differential encoder, where a label is the step round the circle
// from one PSK symbol to the next.
//
// The detection is coherent: a step's likelihood is the sum over all the pairs of points that it
// joins. So the carrier must be recovered, but its phase may be any that lasts. A Costas loop can
// lock half-way between two points, and that offset is found from the symbols' M-th power
// (Viterbi and Viterbi).
#pragma once

#include "channel/llr.h"

namespace gr::bmpgmdd {

class Differential {
public:
    // Label i goes `steps[i]` points on, or i points if there are none. Throws
    // std::invalid_argument unless the points go round a circle in even steps.
    Differential(Constellation constellation, std::vector<int> steps);

    // What follows does not continue what went before, so its first symbol gives erasures.
    void restart();

    // Looks at symbols that are about to be demapped.
    void find_phase(const simd::Symbol* symbols, size_t count);

    void llrs(const simd::Symbol* symbols, size_t count, Channel channel, float* llrs);
    void llrs(const float* symbols, size_t count, Channel channel, float* llrs);

private:
    // `offset` has M times the phase.
    void turn_points(std::complex<double> offset);

    Constellation constellation_;
    std::vector<int> steps_;
    std::vector<simd::Factor> turned_; // the points at the phase in use
    simd::Symbol last_ = 0;
    // The sum of the M-th powers, with older symbols counting for less, and its variance.
    std::complex<double> sum_ = 0;
    double variance_ = 0;
    std::vector<simd::Symbol> as_complex_;
};

} // namespace gr::bmpgmdd
