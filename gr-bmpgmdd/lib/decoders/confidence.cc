#include "decoders/confidence.h"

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

} // namespace

Confidences::Confidences(size_t most_components) : found_(most_components) {
    for (size_t cost = 0; cost + 1 < masses_.size(); ++cost) {
        masses_[cost] = std::exp(-static_cast<double>(cost) / cell::kUnitsPerLlr);
    }
    for (int w = 0; w < kMaxConfidence; ++w) {
        odds_above_[w] = std::exp(w + 0.5) - 1;
    }
}

void Confidences::note(const Chase& chase, size_t index) {
    double all = 0;
#pragma GCC unroll 4
    for (size_t candidate = 0; candidate < chase.candidates(); ++candidate) {
        all += mass(chase.cost(candidate));
    }
    double patterns = 1;
    for (int rank = 0; rank < chase.test_bits(); ++rank) {
        patterns *= 1 + mass(chase.test_reliability(rank));
    }
    const double best = mass(chase.cost(chase.best()));
    const double unit =
        mass(chase.test_reliability(chase.test_bits() - 1)) * (1.0 / simd::kMassUnit);
    found_[index] = {best, all - best, patterns, unit * chase.spread()};
}

void Confidences::set_pivots(Side& side, const Components& components, int test_bits) {
    const double codeword_density =
        std::ldexp(unseen_factor(test_bits), side.code.k() - side.code.n());
    for (size_t i = 0; i < components.size(); ++i) {
        Masses& found = found_[i];
        // The search cannot see the words with more than t errors outside the test bits.
        found.others +=
            codeword_density * (found.patterns * exp_tail(found.outside, side.code.t()));
    }
    for (size_t i = 0; i < components.size(); ++i) {
        // round(ln(1 + best / others)), by bisection.
        int w = 0;
        for (int step = (kMaxConfidence + 1) / 2; step > 0; step /= 2) {
            w += step *
                 static_cast<int>(found_[i].best > odds_above_[w + step - 1] * found_[i].others);
        }
        side.pivots[components[i]] = cell::pivot(w * cell::kUnitsPerLlr);
    }
}

} // namespace gr::bmpgmdd
