#include "decoders/input_scale.h"

#include "decoders/tuning.h"

#include <cfloat>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

// The ramp that approximates the entropy reaches zero at this LLR. With this value, the ramp is
// within 0.08 bits of the entropy.
constexpr double kCertainLlr = 5;

// A frame is scaled to at most this equivocation, in bits per value. The target of a frame or a
// packet of very low rate would otherwise be about 1 bit or more. Every small enough scale reaches
// that target, so the result would be arbitrary.
constexpr double kMostEquivocation = 0.9;

// Returns the mean of a true LLR in the waterfall, for BPSK in Gaussian noise.
double waterfall_llr(const Code& code, double gap_db) {
    // The usual fit to the inverse of the J function gives the variance at capacity.
    const double variance =
        std::pow(-std::log2(1 - std::pow(code.rate(), 1 / 1.1064)) / 0.3073, 1 / 0.8935);
    const double short_frame_db = std::min(decoder_tuning::kMostShortFrameLoss,
                                           decoder_tuning::kShortFrameLoss / std::sqrt(code.n()));
    return variance / 2 * std::pow(10, (gap_db + short_frame_db) / 10);
}

// The variance of a true LLR is twice its mean.
double probability_below(double llr, double mean) {
    return std::erfc((mean - llr) / (2 * std::sqrt(mean))) / 2;
}

// Returns the expected value of the ramp for true LLRs with this mean. The ramp is approximated by
// the mean of many step functions.
double mean_equivocation(double mean) {
    constexpr int kSteps = 64;
    double sum = 0;
    for (int step = 0; step < kSteps; ++step) {
        const double llr = kCertainLlr * std::exp2(-simd::kRampOctaves * (step + 0.5) / kSteps);
        sum += probability_below(llr, mean) - probability_below(-llr, mean);
    }
    return sum / kSteps;
}

// Returns the expected number of codewords among `count` received words. These are the words with
// no error, and the words that errors turn into another codeword.
double codewords_among(const Bch& component, int count, double error_rate) {
    return count * std::min(1.0, std::pow(1 - error_rate, component.n()) +
                                     std::exp2(component.k() - component.n()));
}

double expected_codewords(const Code& code, double error_rate) {
    double sum = 0;
    for (const Bch& component : code.components()) {
        sum += codewords_among(component, code.words_of(component), error_rate);
    }
    return sum;
}

// Returns the channel's bit error rate in the waterfall, for BPSK in Gaussian noise.
double waterfall_error_rate(const Code& code, double gap_db) {
    return probability_below(0, waterfall_llr(code, gap_db));
}

float scale_for(double ramp_level) {
    return static_cast<float>(std::min<double>(kCertainLlr / ramp_level, FLT_MAX / 64));
}

int cell_level(double eighths) {
    return static_cast<int>(std::clamp<double>(eighths, 0, cell::kMaxLevel));
}

// A limit beyond the cells' range cannot tell outliers from other large values, so all large values
// then saturate.
simd::Quantising with_outliers(float scale, double limit, double substitute) {
    return limit < cell::kMaxLevel - 1
               ? simd::Quantising{scale, cell_level(limit), cell_level(substitute)}
               : simd::Quantising{scale};
}

} // namespace

double most_codewords(const Code& code, double gap_db) {
    const double usual = expected_codewords(code, waterfall_error_rate(code, gap_db));
    return usual + 2 * std::sqrt(usual);
}

AutomaticScale::AutomaticScale(const Code& code, double gap_db)
    : rate_(code.rate()), equivocation_(mean_equivocation(waterfall_llr(code, gap_db))),
      hard_llr_(std::log(1 / waterfall_error_rate(code, gap_db) - 1)) {}

// The equivocation that a decoder tolerates is about in proportion to the redundancy.
double AutomaticScale::equivocation_of(size_t count, int info_bits) const {
    const double rate = info_bits == 0 ? rate_ : info_bits / static_cast<double>(count);
    return std::min(kMostEquivocation, equivocation_ * ((1 - rate) / (1 - rate_)));
}

Scale AutomaticScale::for_hard_decisions(size_t count, int info_bits) const {
    return {{scale_for(std::exp2(simd::kRampOctaves * equivocation_of(count, info_bits) + 0.07))}};
}

Scale AutomaticScale::choose(const DecoderKernels& kernels, SoftValues values, size_t count,
                             int info_bits) const {
    const auto [ramp_level, lower, upper] = values.visit([&](const auto* soft) {
        return kernels.input(soft).magnitudes(soft, count, equivocation_of(count, info_bits));
    });
    if (ramp_level == 0 || ramp_level > FLT_MAX) {
        const int hard = cell_level(hard_llr_ * cell::kUnitsPerLlr);
        return {{1, hard, hard}};
    }
    const float scale = scale_for(ramp_level);
    const double units = static_cast<double>(scale) * cell::kUnitsPerLlr;
    return {with_outliers(scale, units * upper * (upper / lower), units * lower),
            cell_level(units * std::sqrt(lower * upper))};
}

simd::Quantising Scale::amplified(float gain) const {
    const auto [scale, limit, substitute] = usual;
    return with_outliers(gain * scale, gain * static_cast<float>(limit),
                         gain * static_cast<float>(substitute));
}

} // namespace gr::bmpgmdd
