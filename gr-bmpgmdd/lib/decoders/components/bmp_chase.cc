#include "decoders/components/bmp_chase.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

// Scales the estimate of the unseen likelihood. Tuned on (256,239)^2 with 5 and 8 test bits.
double unseen_factor(int test_bits) { return std::exp2(std::max(-2, test_bits - 7) / 2.0); }

constexpr auto kReciprocals = [] {
    std::array<double, 16> reciprocals{};
    for (size_t i = 1; i < reciprocals.size(); ++i) {
        reciprocals[i] = 1.0 / static_cast<double>(i);
    }
    return reciprocals;
}();

// exp(x) less the first t + 1 terms of its series.
double exp_tail(double x, int t) {
    double term = 1;
    double head = 1;
    for (int i = 1; i <= t; ++i) {
        term *= x * kReciprocals[i];
        head += term;
    }
    if (x > 0.1) {
        return std::exp(x) - head;
    }
    double tail = 0; // the difference would lose its digits
    for (int i = t + 1; i <= t + 8; ++i) {
        term *= x * kReciprocals[i];
        tail += term;
    }
    return tail;
}

// By metric. Those past an LLR of 128 have none.
const std::array<double, simd::kNoMetric + 1> kLikelihoods = [] {
    std::array<double, simd::kNoMetric + 1> likelihoods{};
    for (size_t metric = 0; metric < 1023; ++metric) {
        likelihoods[metric] = std::exp(-static_cast<double>(metric) / cell::kUnitsPerLlr);
    }
    return likelihoods;
}();

} // namespace

Confidences::Confidences(size_t most_components) : found_(most_components) {
    for (int w = 0; w < kMaxConfidence; ++w) {
        odds_above_[w] = std::exp(w + 0.5) - 1;
    }
}

void Confidences::note(const simd::Search& search, const uint32_t* untested) {
    std::array<double, simd::kRankBatch> all{};
    std::array<double, simd::kRankBatch> patterns{1, 1, 1, 1, 1, 1, 1, 1};
    const simd::Candidate* candidates = search.candidates;
    for (size_t left = search.patterns(); left > 0; --left) {
        for (double& sum : all) {
            sum += kLikelihoods[simd::metric_of(*candidates++)];
        }
    }
    const auto of_test_bit = [&](int rank, size_t lane) {
        return kLikelihoods[simd::reliability_of(search.test_bit(rank, lane))];
    };
    for (int rank = 0; rank < search.test_bits; ++rank) {
        for (size_t lane = 0; lane < patterns.size(); ++lane) {
            patterns[lane] *= 1 + of_test_bit(rank, lane);
        }
    }
    for (size_t lane = 0; lane < search.count; ++lane) {
        const double best = kLikelihoods[simd::metric_of(search.best[lane])];
        const double unit = of_test_bit(search.test_bits - 1, lane) * (1.0 / simd::kLikelihoodUnit);
        found_[noted_++] = {search.components[lane], best, all[lane] - best, patterns[lane],
                            unit * untested[lane]};
    }
    test_bits_ = search.test_bits;
}

void Confidences::set_pivots(Side& side) {
    const double codeword_density =
        std::ldexp(unseen_factor(test_bits_), side.code.k() - side.code.n());
    for (size_t i = 0; i < noted_; ++i) {
        Likelihoods& found = found_[i];
        // The search cannot see the words with more than t errors outside the test bits.
        found.others +=
            codeword_density * (found.patterns * exp_tail(found.outside, side.code.t()));
    }
    for (size_t i = 0; i < noted_; ++i) {
        // round(ln(1 + best / others)), by bisection.
        int w = 0;
        for (int step = (kMaxConfidence + 1) / 2; step > 0; step /= 2) {
            w += step *
                 static_cast<int>(found_[i].best > odds_above_[w + step - 1] * found_[i].others);
        }
        side.pivots[found_[i].component] = cell::pivot(w * cell::kUnitsPerLlr);
    }
    noted_ = 0;
}

} // namespace gr::bmpgmdd
