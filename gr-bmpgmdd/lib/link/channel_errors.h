#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// Returns the bit error rate of a frame's hard decisions as predicted by its LLRs. This is the mean
// of 1 / (1 + e^|L|) over a subset of the LLRs.
double expected_error_rate(const float* llrs, size_t count);

// Estimates the bit error rate before decoding, over all frames that were sent. The loss of a frame
// never improves the estimate.
//
// The errors of a good frame are counted. The errors of a failed frame are estimated from its LLRs,
// and the failed frames are assumed to be no better on average than the good frames. A frame that
// was never detected counts as having half of its bits in error.
class ChannelErrors {
public:
    // `corrected` is the fraction of the bits that the decoder changed.
    void add_good(double corrected);
    void add_failed(double corrected, double expected);

    // `lost` counts both the failed frames and the missing frames.
    double rate(uint64_t lost) const;

private:
    double good_ = 0;
    double failed_ = 0;
    double sum_of_good_ = 0;
    double sum_of_failed_ = 0;
};

} // namespace gr::bmpgmdd
