// Chase's second algorithm: BDD after every pattern of flips over the p least reliable bits.
//
// A result that corrects a test bit is dropped, since another pattern finds the same word. A code
// that checks parity needs only half the patterns. Its weakest bit is set so that the parity allows
// t errors, and BDD may correct that bit like any other.
#pragma once

#include "decoders/components/side.h"

namespace gr::bmpgmdd {

class Chase {
public:
    Chase(const DecoderKernels& kernels, int test_bits, int largest_radius);

    // Begins the search of a *strip*, which is up to simd::kStrip words that are decoded together,
    // one in each SIMD *lane*. `words` is the number of words that remain. The caller fills in the
    // input of the search.
    simd::Search& begin(const Component& component, size_t words);

    void search(const Component& component);

    // Returns the working memory of the kernels that turn the result of a search into extrinsic
    // values.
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
