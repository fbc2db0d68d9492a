#pragma once

#include "blocks/devices/branch.h"

#include <gnuradio/buffer.h>

#include <cstdint>

namespace gr::bmpgmdd {

// On a burst's first sample, with its length.
constexpr const char* kLengthTag = "packet_len";

// Writes the length tags of the items in one buffer.
//
// A sink that goes by length tags drops whatever no tag covers, and gr-soapy also drops its input
// if a tag comes before the last one has run out. So the tags follow each other exactly. A tag
// holds a `long`, which has 32 bits on some systems, so a burst that is longer than that gets
// several.
class LengthTags {
public:
    static constexpr uint64_t kEndless = UINT64_MAX;
    static constexpr uint64_t kLongest = INT32_MAX;

    LengthTags(gr::buffer_sptr buffer, LengthScale scale)
        : buffer_(std::move(buffer)), scale_(scale) {}

    // A burst runs from the next item to be written up to `end`, in whole steps of the scale.
    void begin_burst(uint64_t end);

    // Tags the burst's items up to `end`. Call it before any reader can see them.
    void cover(uint64_t end);

    // For a buffer that another block writes: stays far ahead of that block.
    void cover_ahead() { cover(buffer_->nitems_written() + kLongest / 2); }

    // Whether the last burst was begun without an end.
    bool is_open() const { return burst_end_ == kEndless; }

private:
    gr::buffer_sptr buffer_;
    LengthScale scale_;
    uint64_t covered_ = 0;
    uint64_t burst_end_ = 0;
};

} // namespace gr::bmpgmdd
