#include "decoders/components/confidence.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

// Scales the estimate of the unseen mass. Tuned on (256,239)^2 with 5 and 8 test bits.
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

// By cost. Those past an LLR of 128 have none.
const std::array<double, simd::kNoCost + 1> kMasses = [] {
    std::array<double, simd::kNoCost + 1> masses{};
    for (size_t cost = 0; cost < 1023; ++cost) {
        masses[cost] = std::exp(-static_cast<double>(cost) / cell::kUnitsPerLlr);
    }
    return masses;
}();

} // namespace

Confidences::Confidences(size_t most_components) : found_(most_components) {
    for (int w = 0; w < kMaxConfidence; ++w) {
        odds_above_[w] = std::exp(w + 0.5) - 1;
    }
}

void Confidences::note(const simd::Search& search, const uint32_t* spreads) {
    std::array<double, simd::kRankBatch> all{};
    std::array<double, simd::kRankBatch> patterns{1, 1, 1, 1, 1, 1, 1, 1};
    const simd::Candidate* candidates = search.candidates;
    for (size_t left = search.patterns(); left > 0; --left) {
        for (double& sum : all) {
            sum += kMasses[simd::cost_of(*candidates++)];
        }
    }
    const auto mass_of_test_bit = [&](int rank, size_t lane) {
        return kMasses[simd::reliability_of(search.test_bit(rank, lane))];
    };
    for (int rank = 0; rank < search.test_bits; ++rank) {
        for (size_t lane = 0; lane < patterns.size(); ++lane) {
            patterns[lane] *= 1 + mass_of_test_bit(rank, lane);
        }
    }
    for (size_t lane = 0; lane < search.count; ++lane) {
        const double best = kMasses[simd::cost_of(search.best[lane])];
        const double unit = mass_of_test_bit(search.test_bits - 1, lane) * (1.0 / simd::kMassUnit);
        found_[noted_++] = {search.components[lane], best, all[lane] - best, patterns[lane],
                            unit * spreads[lane]};
    }
    test_bits_ = search.test_bits;
}

void Confidences::set_pivots(Side& side) {
    const double codeword_density =
        std::ldexp(unseen_factor(test_bits_), side.code.k() - side.code.n());
    for (size_t i = 0; i < noted_; ++i) {
        Masses& found = found_[i];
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
