#include "decoders/plan.h"

#include "decoders/input_scale.h"
#include "decoders/options.h"

namespace gr::bmpgmdd {
namespace {

using Attempts = std::vector<Attempt>;

Attempt main_attempt(const decoder_options& options) {
    const AlgorithmEntry& algorithm = find_algorithm(options.algorithm);
    Attempt attempt{&algorithm, {options, algorithm.make_hard_decoder, {}}, true};
    for (const double weight : options.weights) {
        attempt.schedule.cell_weights.push_back(static_cast<int>(weight * cell::kUnitsPerLlr));
    }
    return attempt;
}

bool is_main(const Attempt& attempt) { return attempt.is_main; }

// Returns a copy of the attempt whose result is used only if it succeeds.
Attempt extra(Attempt attempt) {
    attempt.is_main = false;
    attempt.schedule.post_process = false;
    return attempt;
}

Attempt search_by(const char* algorithm, decoder_options options, int test_bits) {
    options.algorithm = algorithm;
    options.test_bits = std::clamp(test_bits, 1, simd::kMaxTestBits);
    return main_attempt(options);
}

// tpd needs competing codewords, and a search finds few in a component with many parity bits.
// bmp-chase estimates their likelihood instead.
bool suits_bmp_chase(const Bch& component) {
    return component.t() >= 2 && component.n() >= decoder_tuning::kShortestForBmpChase &&
           component.n() - component.k() >= decoder_tuning::kLeastParityBits;
}

bool suits_quick_attempt(const Bch& component) {
    return component.t() == 2 && component.n() >= decoder_tuning::kShortestForQuickAttempt;
}

Attempt quick_attempt(const decoder_options& options) {
    Attempt quick = search_by("bmp-chase", options, options.test_bits);
    quick.schedule.post_process = false;
    quick.schedule.is_quick = true;
    quick.schedule.quick_ages = {options.iterations, options.test_bits - 1};
    return quick;
}

Attempt thorough_attempt(const char* algorithm, const decoder_options& options, int test_bits) {
    Attempt thorough =
        search_by(algorithm, options, std::max(test_bits, decoder_options().test_bits));
    thorough.schedule.iterations *= decoder_tuning::kThoroughIterations;
    thorough.caution = decoder_tuning::kThoroughCaution;
    return thorough;
}

// Returns a quick attempt, a thorough attempt and a fallback to tpd. The thorough attempt starts
// again from the channel's values. Continuing from the quick attempt's decisions would keep its
// miscorrections, and gives three times as many frame errors.
Attempts bmp_chase_first(const decoder_options& options) {
    using namespace decoder_tuning;
    Attempt thorough = thorough_attempt("bmp-chase", options, options.test_bits + kMoreTestBits);
    Attempt quick = quick_attempt(options);
    quick.least_progress = kQuickProgress;
    thorough.least_progress = kThoroughProgress;
    return {quick, thorough, extra(search_by("tpd", options, options.test_bits))};
}

// Returns one attempt that is quick on the newest steps of a window, and thorough on the steps that
// are still unsolved later. This suits a stream, whose decoding cannot start again.
Attempt rising_effort(const decoder_options& options) {
    using namespace decoder_tuning;
    Attempt attempt = search_by("bmp-chase", options, options.test_bits + kMoreTestBits);
    const int ages = std::clamp(options.iterations - kLeastThoroughAges, 0, kMostQuickAges);
    attempt.schedule.quick_ages = {ages, options.test_bits, kLeastFirstWeight};
    return attempt;
}

// Returns a search with the given options. If they have fewer test bits than the default, a second
// search with the default number follows.
Attempts searches_by(const char* algorithm, const decoder_options& options) {
    Attempts attempts{search_by(algorithm, options, options.test_bits)};
    if (const int usual = decoder_options().test_bits; options.test_bits < usual) {
        attempts.front().schedule.post_process = false;
        attempts.push_back(search_by(algorithm, options, usual));
    }
    return attempts;
}

Attempts automatic_attempts(const Code& code, const decoder_options& options, bool is_hard) {
    if (code.is_continuous() || (code.zipper() != nullptr && code.zipper()->is_ofec())) {
        return {rising_effort(options)};
    }
    if (code.product() == nullptr) {
        Attempts attempts = searches_by("bmp-chase", options);
        attempts.insert(attempts.begin(), extra(quick_attempt(options)));
        return attempts;
    }
    if (code.is_three_dimensional()) {
        return {search_by("tpd", options, options.test_bits),
                thorough_attempt("tpd", options, options.test_bits)};
    }
    const bool suits_both = suits_bmp_chase(code.rows()) && suits_bmp_chase(code.columns());
    if (suits_both && !is_hard) {
        return bmp_chase_first(options);
    }
    // On two Hamming codes, or on short codes with hard decisions, a fallback from tpd to bmp-chase
    // mostly adds undetected errors.
    Attempts attempts = searches_by("tpd", options);
    if (is_hard ? suits_both : code.rows().t() != 1 || code.columns().t() != 1) {
        attempts.push_back(
            extra(search_by("bmp-chase", options, attempts.back().schedule.test_bits)));
    }
    if (!is_hard && suits_quick_attempt(code.rows()) && suits_quick_attempt(code.columns())) {
        Attempt quick = extra(quick_attempt(options));
        quick.schedule.iterations = std::min(options.iterations, decoder_tuning::kSafeIterations);
        attempts.insert(attempts.begin(), quick);
    }
    return attempts;
}

// A search adds up magnitudes, so a few strong errors can lead it to an incorrect codeword. In
// fading or with QAM, those errors are not outliers. A frame with clearly fewer errors than the
// code's distance can be corrected without large magnitudes, so it is first tried with clipped
// values.
Attempt clipped(const Code& code, const Attempt& search) {
    Attempt attempt = extra(search);
    attempt.clips = true;
    // Each error affects one word in each dimension, so the number of words that are not codewords
    // estimates the number of errors. The estimate fails when many words are affected.
    int lines = 0;
    for (const Bch& component : code.components()) {
        lines += code.words_of(component);
    }
    const int most_errors = code.distance() - decoder_tuning::kClippingMargin;
    const int most_affected = static_cast<int>(code.dimensions()) * most_errors;
    attempt.least_codewords = lines - std::min(most_affected, lines / 3);
    attempt.most_codewords = lines - 1;
    return attempt;
}

// The automatic scale is too low for a frame whose SNR is above the waterfall. That matters only if
// the frame's errors lie close together, as in a slow fade, and then a larger scale decodes the
// frame. The last main attempt, and any fallback after it, are each followed by copies at the
// larger scales.
void add_larger_scales(const Code& code, Plan& plan) {
    Attempts& attempts = plan.attempts;
    auto next = std::find_if(attempts.rbegin(), attempts.rend(), is_main).base() - 1;
    while (next != attempts.end()) {
        Attempt copy = extra(*next++);
        copy.least_codewords = static_cast<size_t>(most_codewords(code, plan.gap_db)) + 1;
        for (const float gain : decoder_tuning::kLargerScales) {
            copy.gain = gain;
            next = attempts.insert(next, copy) + 1;
        }
    }
}

// On hard decisions, a soft decoder chooses its weakest bits arbitrarily, and can fail on a frame
// that iBDD corrects. So iBDD decodes the frames on which all other attempts fail, and its result
// is kept.
Attempt last_resort(const Code& code, const decoder_options& given) {
    decoder_options plain{"ibdd", given.iterations};
    plain.passes = given.passes;
    plain.post_process = given.post_process;
    return main_attempt(resolve(code, plain));
}

} // namespace

Plan plan_for(const Code& any_code, const decoder_options& given, Decisions input,
              const SearchTuning& tuning) {
    const Code code = any_code.unprotected();
    const decoder_options options = resolve(code, given);
    const bool is_hard = input == Decisions::kHard;
    Plan plan{options.algorithm == "auto" ? automatic_attempts(code, options, is_hard)
                                          : Attempts{main_attempt(options)}};
    const AlgorithmEntry& first =
        *std::find_if(plan.attempts.begin(), plan.attempts.end(), is_main)->algorithm;
    plan.gap_db = first.gap_db;
    // A stream keeps no input that it could try again.
    const bool can_retry = !code.is_continuous();
    if (can_retry && is_hard && options.algorithm != "ibdd" && (first.needs & kSentWord) == 0 &&
        suits(find_algorithm("ibdd"), code)) {
        plan.attempts.push_back(last_resort(code, given));
    }
    size_t decoders = 0;
    for (Attempt& attempt : plan.attempts) {
        attempt.decoder = decoders++;
        attempt.schedule.tuning = tuning.with_caution(attempt.caution);
    }

    // The attempts added below are copies at other scales, so they share these decoders.
    const bool is_scaled = !is_hard && !options.llr_scale && (first.needs & kSoftInput) != 0;
    const bool is_product = code.product() != nullptr;
    const bool searches = (first.needs & kTestBits) != 0;
    if (can_retry && is_scaled && (is_product || searches)) {
        add_larger_scales(code, plan);
    }
    if (is_scaled && is_product && searches) {
        plan.attempts.insert(plan.attempts.begin(), clipped(code, plan.attempts.front()));
    }
    return plan;
}

} // namespace gr::bmpgmdd
