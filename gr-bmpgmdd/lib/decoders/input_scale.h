#pragma once

#include "codes/code.h"
#include "decoders/kernels.h"
#include "decoders/soft_values.h"

namespace gr::bmpgmdd {

// A frame that arrives with more rows and columns as codewords is from above the waterfall of a
// decoder that works `gap_db` from the Shannon limit.
double most_codewords(const Code& code, double gap_db);

// How a frame's values become cells.
struct Scale {
    // With all LLRs multiplied by `gain`.
    simd::Quantising amplified(float gain) const;

    // With none larger than the typical one.
    simd::Quantising clipped() const { return {usual.scale, typical_level, typical_level}; }

    simd::Quantising usual;
    int typical_level = cell::kMaxLevel;
};

// The automatic scale. Scale matters most in a decoder's waterfall, and there true LLRs leave much
// the same equivocation on any channel: the mean entropy of a bit given its LLR, or 1 minus the
// mutual information. So each frame is scaled until it has that equivocation. A ramp in ln|L|
// stands in for the entropy.
//
// A few very large values, as from impulse noise, would outweigh all others. They are found by
// Tukey's fence on the logarithms of the magnitudes: a value that exceeds the upper quartile by
// more than the ratio of the two quartiles is an outlier, and counts only as much as the lower
// quartile. In the waterfall and in fading the magnitudes spread so widely that hardly any value is
// one.
class AutomaticScale {
public:
    // For a decoder that works `gap_db` from the Shannon limit with long frames.
    AutomaticScale(const Code& code, double gap_db);

    // `info_bits` is 0 unless the frame is shortened to so many.
    Scale choose(const DecoderKernels& kernels, SoftValues values, size_t count,
                 int info_bits) const;

    // For values of -1 and +1.
    Scale for_hard_decisions(size_t count, int info_bits) const;

private:
    double equivocation_of(size_t count, int info_bits) const;

    double rate_;
    double equivocation_;
    double hard_llr_; // what a hard decision is worth
};

} // namespace gr::bmpgmdd
