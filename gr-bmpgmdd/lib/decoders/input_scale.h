#pragma once

#include "codes/code.h"
#include "decoders/kernels.h"
#include "decoders/soft_values.h"

namespace gr::bmpgmdd {

// Returns a limit on the number of rows and columns that arrive as codewords. A frame that exceeds
// the limit has an SNR above the waterfall of a decoder that works `gap_db` from the Shannon limit.
double most_codewords(const Code& code, double gap_db);

// How a frame's values become cells.
struct Scale {
    // Returns the quantising with all LLRs multiplied by `gain`.
    simd::Quantising amplified(float gain) const;

    // Returns the quantising with all magnitudes limited to the typical magnitude.
    simd::Quantising clipped() const { return {usual.scale, typical_level, typical_level}; }

    simd::Quantising usual;
    int typical_level = cell::kMaxLevel;
};

// The automatic scale. The scale matters most in a decoder's waterfall. There, true LLRs have much
// the same equivocation on any channel. The equivocation is the mean entropy of a bit given its
// LLR, or 1 minus the mutual information. So each frame is scaled until it has that equivocation. A
// ramp in ln|L| approximates the entropy.
//
// A few very large values, as from impulse noise, would outweigh all others. They are found by
// Tukey's fence on the logarithms of the magnitudes. A value that exceeds the upper quartile by
// more than the ratio of the two quartiles is an outlier, and gets the magnitude of the lower
// quartile. In the waterfall and in fading, the magnitudes spread so widely that hardly any value
// is an outlier.
class AutomaticScale {
public:
    // The scale suits a decoder that works `gap_db` from the Shannon limit with long frames.
    AutomaticScale(const Code& code, double gap_db);

    // `info_bits` is the number of information bits in a shortened frame, and 0 for any other
    // frame.
    Scale choose(const DecoderKernels& kernels, SoftValues values, size_t count,
                 int info_bits) const;

    // Returns the scale for values of -1 and +1.
    Scale for_hard_decisions(size_t count, int info_bits) const;

private:
    double equivocation_of(size_t count, int info_bits) const;

    double rate_;
    double equivocation_;
    double hard_llr_; // the LLR of a hard decision
};

} // namespace gr::bmpgmdd
