#include "link/channel_errors.h"

#include <algorithm>
#include <cmath>

namespace gr::bmpgmdd {

double expected_error_rate(const float* llrs, size_t count) {
    constexpr size_t kSampled = 2048;
    constexpr float kCertain = 30;
    // With no factor 2 or 3, the step meets all the bits of a symbol's label.
    const size_t step = count / kSampled / 6 * 6 + 1;
    double sum = 0;
    size_t sampled = 0;
    for (size_t i = 0; i < count; i += step, ++sampled) {
        const float size = std::isnan(llrs[i]) ? 0 : std::abs(llrs[i]);
        sum += size < kCertain ? 1 / (1 + std::exp(size)) : 0;
    }
    return sum / static_cast<double>(sampled);
}

void ChannelErrors::add_good(double corrected) {
    ++good_;
    sum_of_good_ += corrected;
}

void ChannelErrors::add_failed(double corrected, double expected) {
    ++failed_;
    // LLRs that the decoder contradicts so much are of something else, such as an interferer.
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
