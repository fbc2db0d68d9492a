#pragma once

#include "codes/code.h"
#include "simd/kernels.h"

namespace gr::bmpgmdd {

// How many rows and columns arrive as codewords.
double expected_codewords(const Code& code, double error_rate);

// A frame with more of them is from above the waterfall of a decoder that works `gap_db` from the
// Shannon limit.
double most_codewords(const Code& code, double gap_db);

// The automatic scale. Scale matters most in a decoder's waterfall, and there true LLRs leave much
// the same equivocation on any channel: the mean entropy of a bit given its LLR, or 1 minus the
// mutual information. So each frame is scaled until it claims that equivocation. A ramp in ln|L|
// stands in for the entropy.
//
// A frame from above the waterfall is then scaled too low. That does no harm unless its errors lie
// close together, as in a slow fade, or are strong, as from impulses. Such a frame arrives with
// more codewords than the waterfall leaves, and if it fails it is tried again at larger scales.
class AutomaticScale {
public:
    struct Choice {
        float scale;
        int ceiling;
    };

    static constexpr float kRetries[] = {2, 5};

    // For a decoder that works `gap_db` from the Shannon limit with long frames.
    AutomaticScale(const Code& code, double gap_db);

    // `info_bits` is 0 unless the frame is shortened to so many.
    template <class Soft>
    Choice choose(const simd::InputKernels<Soft>& kernels, const Soft* values, size_t count,
                  int info_bits) const {
        return choose(kernels.equivocation_level(values, count, equivocation_of(count, info_bits)));
    }

    // For values of -1 and +1.
    Choice for_hard_decisions(size_t count, int info_bits) const;

    // `codewords` counts the rows and the columns that arrived as such.
    bool is_above_waterfall(size_t codewords) const {
        return static_cast<double>(codewords) > most_codewords_;
    }

private:
    Choice choose(double level) const;
    double equivocation_of(size_t count, int info_bits) const;

    double rate_;
    double equivocation_;
    double hard_llr_; // what a hard decision is worth
    double most_codewords_;
};

} // namespace gr::bmpgmdd
