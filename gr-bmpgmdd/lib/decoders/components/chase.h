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

    // Begins on a strip, which has the first of so many words. The caller fills in its input.
    simd::Search& begin(const Component& component, size_t words);

    void search(const Component& component);

    // For the kernels that turn the result of a search into extrinsic values.
    simd::Margins& margins() { return *margins_; }

private:
    const DecoderKernels& kernels_;
    int test_bits_;
    std::unique_ptr<simd::Search> search_;
    std::unique_ptr<simd::Margins> margins_;
    simd::AlignedArray<simd::Candidates> candidates_;
    simd::AlignedArray<simd::PerLane<simd::Offset>> errors_;

    // These serve a code with no LaneBdd.
    simd::AlignedArray<Syndrome> syndromes_;
    simd::AlignedArray<uint16_t> answers_;
};

} // namespace gr::bmpgmdd
