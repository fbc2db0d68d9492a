#include "link/channel_errors.h"

#include <algorithm>
#include <cmath>

namespace gr::bmpgmdd {

double expected_error_rate(const float* llrs, size_t count) {
    constexpr size_t kSampled = 2048;
    constexpr float kCertain = 30;
    // The step has no factor of 2 or 3, so it visits every bit position of a symbol's label.
    const size_t step = count / kSampled / 6 * 6 + 1;
    double sum = 0;
    size_t sampled = 0;
    for (size_t i = 0; i < count; i += step, ++sampled) {
        const float magnitude = std::isnan(llrs[i]) ? 0 : std::abs(llrs[i]);
        sum += magnitude < kCertain ? 1 / (1 + std::exp(magnitude)) : 0;
    }
    return sum / static_cast<double>(sampled);
}

void ChannelErrors::add_good(double corrected) {
    ++good_;
    sum_of_good_ += corrected;
}

void ChannelErrors::add_failed(double corrected, double expected) {
    ++failed_;
    // If the decoder changed this many times more bits than the LLRs predict, the LLRs come from
    // another signal, such as an interferer.
    constexpr double kContradicted = 4;
    sum_of_failed_ += corrected > kContradicted * expected ? 0.5 : std::max(corrected, expected);
}

double ChannelErrors::rate(uint64_t lost) const {
    const double missing = std::max(0.0, static_cast<double>(lost) - failed_);
    const double of_failed =
        std::max(sum_of_failed_, failed_ * sum_of_good_ / std::max(1.0, good_));
    return (sum_of_good_ + of_failed + missing / 2) / std::max(1.0, good_ + failed_ + missing);
}

} // namespace gr::bmpgmdd
