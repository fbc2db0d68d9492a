#pragma once

#include "codes/product_code.h"
#include "simd/kernels.h"

namespace gr::bmpgmdd {

// The mean of a true LLR, on BPSK and Gaussian noise, in the waterfall of a decoder that works
// `gap_db` from the Shannon limit with long frames.
double waterfall_llr(const ProductCode& code, double gap_db);

// The automatic scale. Scale matters only in the waterfall, so each frame is scaled until the lower
// quartile of its magnitudes is what true LLRs have there. Unlike moments, the quartile is not
// misled by clipping, outliers or a constellation's strong bits.
class AutomaticScale {
public:
    struct Choice {
        float scale;
        int ceiling;
    };

    explicit AutomaticScale(double mean_llr);

    Choice choose(simd::Quartile quartile) const;

private:
    double quartile_;
    double hard_llr_; // what a hard decision is worth
};

} // namespace gr::bmpgmdd
