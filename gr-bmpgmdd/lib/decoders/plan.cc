#include "decoders/plan.h"

#include "decoders/input_scale.h"
#include "decoders/options.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

Attempt attempt_with(const decoder_options& options) {
    const AlgorithmEntry& algorithm = find_algorithm(options.algorithm);
    Attempt attempt{&algorithm, {options, algorithm.make_hard_decoder, {}}};
    for (const double weight : options.weights) {
        attempt.schedule.cell_weights.push_back(static_cast<int>(weight * cell::kUnitsPerLlr));
    }
    return attempt;
}

Attempt attempt_by(const char* algorithm, decoder_options options) {
    options.algorithm = algorithm;
    return attempt_with(options);
}

// tpd lives on competing codewords, and a search finds few in a component with many parity bits.
// bmp-chase estimates their likelihood instead, which works in all but short components.
bool has_parity_bits(const Bch& component, int least) {
    return component.n() >= 40 && component.n() - component.k() >= least;
}
bool both_have_parity_bits(const Code& code, int least) {
    return has_parity_bits(code.rows(), least) && has_parity_bits(code.columns(), least);
}
bool suits_bmp_chase(const Code& code) {
    return both_have_parity_bits(code, 15) || has_parity_bits(code.rows(), 20) ||
           has_parity_bits(code.columns(), 20);
}

// Elsewhere the weaker of the two decodes some frames that the stronger loses.
bool has_clear_winner(const Code& code) {
    return (both_have_parity_bits(code, 16) && code.rate() > 0.6) ||
           (code.rows().t() == 1 && code.columns().t() == 1);
}

double log_choices(int n, int k) {
    double sum = 0;
    for (int i = 0; i < k; ++i) {
        sum += std::log(static_cast<double>(n - i) / (k - i));
    }
    return sum;
}

// A cheap decoder may end on a wrong codeword. That takes errors where d - t rows cross d - t
// columns, each of which BDD then takes to the same wrong word. Up to the channel's error rate that
// this returns, the pattern is too rare to add 1e-16 to the decoded one.
double trusted_error_rate(const Code& code) {
    const Bch& rows = code.rows();
    const Bch& columns = code.columns();
    const int width = rows.d() - rows.t();
    const int height = columns.d() - columns.t();
    const double wrong_share =
        static_cast<double>(rows.d() * columns.d()) / (rows.n() * columns.n());
    const double log_places = log_choices(rows.n(), width) + log_choices(columns.n(), height);
    return std::exp((std::log(1e-16 / wrong_share) - log_places) / (width * height));
}

Attempt cheap_attempt(const Code& code, decoder_options options, const AlgorithmEntry& strongest) {
    const AlgorithmEntry& cheap = find_algorithm("bmp-gmdd");
    options.algorithm = cheap.name;
    options.post_process = false;
    options.tail = std::nullopt;
    options = resolve(code, options);
    if (!options.llr_scale) {
        // The frame is scaled for the strongest decoder, which is lower.
        for (double& weight : options.weights) {
            weight *= std::pow(10, (strongest.gap_db - cheap.gap_db) / 10);
        }
    }
    Attempt attempt = attempt_with(resolve(code, options));
    attempt.most_corrected = trusted_error_rate(code);
    // In its waterfall, it takes so many iterations that a search is faster. A few codewords may
    // arrive there by chance.
    constexpr double kLeastTelling = 6;
    attempt.least_codewords = static_cast<size_t>(
        std::ceil(std::max({expected_codewords(code, attempt.most_corrected),
                            most_codewords(code, cheap.gap_db), kLeastTelling})));
    return attempt;
}

// A search adds up magnitudes, so a few strong errors can lead it to a wrong codeword. In fading or
// QAM they do not stand out as outliers. A frame with clearly fewer errors than the code's
// distance needs no large magnitudes to be corrected, so it is first tried without them.
void add_clipped_search(const Code& code, Plan& plan) {
    Attempt attempt = plan.attempts[plan.main];
    const int lines = code.rows().n() + code.columns().n();
    attempt.schedule.post_process = false;
    attempt.clips = true;
    // Each error spoils a row and a column, until so many are spoilt that the count says little.
    // With more errors than these, clipping costs the shortest codes over 0.03 dB in Gaussian
    // noise.
    const int most_errors = code.rows().d() * code.columns().d() - 4;
    attempt.least_codewords = lines - std::min(2 * most_errors, lines / 3);
    attempt.most_codewords = lines - 1;
    plan.attempts.insert(plan.attempts.begin() + static_cast<ptrdiff_t>(plan.main++), attempt);
}

// The automatic scale is too low for a frame from above the waterfall. That matters only if its
// errors lie close together, as in a slow fade, and then a larger scale decodes it.
void add_larger_scales(const Code& code, Plan& plan) {
    Attempt attempt = plan.attempts[plan.main];
    attempt.schedule.post_process = false;
    attempt.least_codewords = static_cast<size_t>(most_codewords(code, plan.gap_db)) + 1;
    for (const float gain : {2.0F, 5.0F}) {
        attempt.gain = gain;
        plan.attempts.push_back(attempt);
    }
}

// On hard decisions a soft decoder picks its weakest bits blindly, and can lose a frame that iBDD
// corrects. So iBDD gets the frames that all else fails on, and its result stays.
void add_ibdd(const Code& code, const decoder_options& given, Plan& plan) {
    decoder_options plain{"ibdd", given.iterations};
    plain.passes = given.passes;
    plain.post_process = given.post_process;
    plan.main = plan.attempts.size();
    plan.attempts.push_back(attempt_with(resolve(code, plain)));
}

} // namespace

Plan plan_for(const Code& any_code, const decoder_options& given, Decisions input) {
    const Code code = any_code.unprotected();
    decoder_options options = resolve(code, given);
    const bool is_auto = options.algorithm == "auto";
    const bool is_product = code.product() != nullptr;
    const bool is_hard = input == Decisions::kHard;
    const bool by_bmp_chase = !is_product || (suits_bmp_chase(code) && !is_hard);
    const Attempt main =
        is_auto ? attempt_by(by_bmp_chase ? "bmp-chase" : "tpd", options) : attempt_with(options);
    const unsigned needs = main.algorithm->needs;

    Plan plan{{main}, 0, main.algorithm->gap_db};
    if (is_auto) {
        plan = {{cheap_attempt(code, options, *main.algorithm), main}, 1, plan.gap_db};
    }
    if (is_product && !is_hard && !options.llr_scale && (needs & kSoftInput) != 0) {
        add_larger_scales(code, plan);
        if ((needs & kTestBits) != 0) {
            add_clipped_search(code, plan);
        }
    }
    if (is_auto && is_product && (is_hard ? suits_bmp_chase(code) : !has_clear_winner(code))) {
        options.post_process = false;
        plan.attempts.push_back(attempt_by(by_bmp_chase ? "tpd" : "bmp-chase", options));
    }
    if (is_hard && options.algorithm != "ibdd" && (needs & kSentWord) == 0 &&
        suits(find_algorithm("ibdd"), code)) {
        add_ibdd(code, given, plan);
    }
    return plan;
}

} // namespace gr::bmpgmdd
