#include "decoders/components/bmp_chase.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

// Added to the estimate's metric. Tuned on a few codes for each t.
double tuned_offset(int t) {
    constexpr double kOffsets[] = {-1.5, -0.5, 1, 1.5};
    return kOffsets[std::min(t, 3)];
}

// exp(x) less the first t + 1 terms of its series.
double exp_tail(double x, int t) {
    double term = 1;
    double tail = 0;
    for (int i = 1; i <= t || term > 1e-9 * tail; ++i) {
        term *= x / i;
        tail += i > t ? term : 0;
    }
    return tail;
}

} // namespace

// The number of errors outside the test bits is nearly Poisson, with their summed likelihood as its
// mean. One pattern of errors in 2^(n-k) gives a codeword.
ConfidenceJudge::ConfidenceJudge(const Bch& code)
    : unseen_metrics_(simd::kMostUntestedLikelihood + 1) {
    for (size_t i = 0; i < unseen_metrics_.size(); ++i) {
        const double mean = (static_cast<double>(i) + 0.5) / simd::kLikelihoodUnit;
        const double metric = (code.n() - code.k()) * M_LN2 - std::log(exp_tail(mean, code.t()));
        unseen_metrics_[i] = static_cast<int16_t>(
            std::lround(simd::kStepsPerLlr * (metric + tuned_offset(code.t()))));
    }
}

} // namespace gr::bmpgmdd
