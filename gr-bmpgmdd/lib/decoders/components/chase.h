// Chase's second algorithm: BDD after every pattern of flips over the p least reliable bits.
//
// A result that corrects one of those bits is dropped, since another pattern finds the same word.
// A code that checks parity needs half the patterns: the weakest bit is set so that t errors are
// possible, and BDD may correct it like any other bit.
#pragma once

#include "decoders/components/side.h"

namespace gr::bmpgmdd {

class Chase {
public:
    Chase(const DecoderKernels& kernels, int test_bits, int largest_radius);

    // Begins on the strip of a side from component `first` on. The caller fills in its input.
    simd::Search& begin(const Side& side, size_t first);

    void search(const Side& side);

private:
    const DecoderKernels& kernels_;
    int test_bits_;
    std::unique_ptr<simd::Search> search_;
    simd::AlignedArray<simd::Candidates> candidates_;
    simd::AlignedArray<simd::PerLane<simd::Offset>> errors_;

    // These serve a code with no LaneBdd.
    simd::AlignedArray<Syndrome> syndromes_;
    simd::AlignedArray<uint16_t> answers_;
};

} // namespace gr::bmpgmdd
