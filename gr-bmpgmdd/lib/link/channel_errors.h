#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// The share of a frame's hard decisions that its own LLRs expect to be wrong: the mean of
// 1 / (1 + e^|L|), over a sample of them.
double expected_error_rate(const float* llrs, size_t count);

// The error rate before decoding, over all frames that were sent. No loss makes it look better.
//
// A good frame's errors are counted. A failed frame's are estimated from its LLRs, and taken to be
// no fewer than the good ones have on average. Of a frame that was never found, half the bits are
// wrong.
class ChannelErrors {
public:
    // `corrected` is the share of the bits that the decoder changed.
    void add_good(double corrected);
    void add_failed(double corrected, double expected);

    // `lost` counts the failed frames and the missing ones.
    double rate(uint64_t lost) const;

private:
    double good_ = 0;
    double failed_ = 0;
    double sum_of_good_ = 0;
    double sum_of_failed_ = 0;
};

} // namespace gr::bmpgmdd
