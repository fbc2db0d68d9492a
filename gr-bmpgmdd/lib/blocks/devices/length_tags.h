#pragma once

#include "blocks/devices/branch.h"

#include <gnuradio/buffer.h>

#include <cstdint>

namespace gr::bmpgmdd {

// This tag is on the first sample of a burst, and its value is the burst's length.
constexpr const char* kLengthTag = "packet_len";

// Writes the length tags for the items in one buffer.
//
// A sink that uses length tags drops every item that no tag covers. gr-soapy also drops its input
// if a tag arrives before the length of the previous tag has elapsed. So each tag starts exactly
// where the previous tag ends. A tag's value is a `long`, which has 32 bits on some systems, so a
// burst of more than kLongest items gets several tags.
class LengthTags {
public:
    static constexpr uint64_t kEndless = UINT64_MAX;
    static constexpr uint64_t kLongest = INT32_MAX;

    LengthTags(gr::buffer_sptr buffer, LengthScale scale)
        : buffer_(std::move(buffer)), scale_(scale) {}

    // Begins a burst that runs from the next item to be written up to `end`. Its length must be a
    // whole number of the scale's steps.
    void begin_burst(uint64_t end);

    // Tags the burst's items up to `end`. Call this method before any reader can see those items.
    void cover(uint64_t end);

    // Tags a buffer that another block writes, far ahead of that block's write position.
    void cover_ahead() { cover(buffer_->nitems_written() + kLongest / 2); }

    // Returns whether the last burst was begun as endless.
    bool is_open() const { return burst_end_ == kEndless; }

private:
    gr::buffer_sptr buffer_;
    LengthScale scale_;
    uint64_t covered_ = 0;
    uint64_t burst_end_ = 0;
};

} // namespace gr::bmpgmdd
