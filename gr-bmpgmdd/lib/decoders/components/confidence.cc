#include "decoders/components/confidence.h"

#include "simd/cell.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

using simd::Confidence;

// A likelihood of 1 is stored as this number. The sum over the untested bits saturates at 255.
constexpr double kLikelihoodUnit = 25;

constexpr double kMetricBias = static_cast<double>(Confidence::kBias) / cell::kStepsPerLlr;

// Returns exp(x) minus the first t + 1 terms of its series.
double exp_tail(double x, int t) {
    double term = 1;
    double tail = 0;
    for (int i = 1; i <= t || term > 1e-9 * tail; ++i) {
        term *= x / i;
        tail += i > t ? term : 0;
    }
    return tail;
}

double softplus(double x) { return std::log1p(std::exp(x)); }

double from_steps(size_t steps) { return static_cast<double>(steps) / cell::kStepsPerLlr; }

uint8_t in_steps(double llr) {
    return static_cast<uint8_t>(std::clamp(std::floor(cell::kStepsPerLlr * llr + 0.5), 0.0, 255.0));
}

uint8_t pivot_nearest(double weight) {
    const auto& levels = decoder_tuning::kConfidenceLevels;
    size_t i = 0;
    while (i + 1 < levels.size() && levels[i] + levels[i + 1] < 2 * weight) {
        ++i;
    }
    return cell::pivot(static_cast<int>(levels[i] * cell::kUnitsPerLlr));
}

double octaves_below_256(int length) { return std::max(0.0, 8 - std::log2(length)); }

double for_radius(const std::array<double, 4>& values, const Bch& code) {
    return values[std::min(code.t(), 3)];
}

// The number of errors outside the test bits has nearly a Poisson distribution, whose mean is the
// sum of those bits' likelihoods. Any pattern of test bits can accompany these errors, and one word
// in 2^(n-k) is a codeword.
void tabulate_unseen(const Bch& code, int test_bits, const SearchTuning& tuning,
                     Confidence& tables) {
    for (size_t i = 0; i < simd::kRun; ++i) {
        const double reliability = from_steps(2 * i);
        tables.likelihood[i] =
            static_cast<uint8_t>(std::lround(kLikelihoodUnit * std::exp(-reliability)));
        tables.unseen_by_test_bit[i] = in_steps(softplus(-reliability));
    }
    const double constant = kMetricBias + (code.n() - code.k()) * M_LN2 +
                            for_radius(tuning.unseen_offset, code) -
                            tuning.per_test_bit * (test_bits - 5);
    const auto unseen = [&](double mean) {
        return in_steps(constant - std::log(exp_tail(mean, code.t())));
    };
    for (size_t i = 0; i < tables.unseen_by_untested_likelihood.size(); ++i) {
        tables.unseen_by_untested_likelihood[i] =
            unseen((static_cast<double>(i) + 0.5) / kLikelihoodUnit);
    }
    tables.unseen_by_untested_likelihood.back() =
        unseen(decoder_tuning::saturated_errors(code.n()));
    for (size_t i = 0; i <= simd::kMostReliability; ++i) {
        tables.unseen_by_last_test_bit[i] =
            in_steps((code.t() + 1) * (from_steps(i) - tuning.strong_reliability));
    }
}

} // namespace

Confidence confidence_of_search(const Bch& code, int crossing_length, int test_bits,
                                const SearchTuning& tuning) {
    Confidence tables{};
    tabulate_unseen(code, test_bits, tuning, tables);
    for (size_t i = 0; i < simd::kRun; ++i) {
        tables.nearness[i] = in_steps(softplus(-from_steps(i)));
    }
    const double share = for_radius(tuning.share, code) -
                         tuning.share_per_octave * octaves_below_256(code.n()) -
                         tuning.share_per_crossing_octave * octaves_below_256(crossing_length);
    for (size_t i = 0; i < Confidence::kLeads; ++i) {
        tables.pivot_by_lead[i] = pivot_nearest(share * softplus(from_steps(i) - kMetricBias));
    }
    return tables;
}

TriagePivots confidence_of_triage(const Bch& code, bool has_messages, const SearchTuning& tuning) {
    const double least = for_radius(tuning.triage_weight, code) -
                         tuning.triage_weight_per_octave * octaves_below_256(code.n());
    TriagePivots pivots{};
    for (int errors = 0; errors < code.t(); ++errors) {
        pivots[errors] =
            pivot_nearest(least + tuning.triage_weight_per_error * (code.t() - 1 - errors));
    }
    pivots[0] = has_messages ? pivots[0] : pivot_nearest(tuning.channel_codeword_weight);
    return pivots;
}

} // namespace gr::bmpgmdd
