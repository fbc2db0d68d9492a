#pragma once

#include "blocks/devices/branch.h"
#include "blocks/devices/device_queue.h"
#include "blocks/devices/length_tags.h"

#include <gnuradio/block.h>

#include <optional>

namespace gr::bmpgmdd {

// Provides what the sinks after a transmitter need: silence after each burst and at the end, and
// length tags that are correct when they reach the sink. All counts are in the transmitter's
// samples.
class Downstream {
public:
    // Every block of the flowgraph must have started, and `transmitter` must not have written any
    // samples yet. Each burst is padded to a multiple of `pad_to` samples.
    Downstream(const gr::block& transmitter, uint64_t pad_to);

    // Returns the silence that pushes a burst from `start` to `end` through to every sink.
    uint64_t padding_of(uint64_t start, uint64_t end) const;

    // Returns the silence that flushes the queues of known length, which a device discards when it
    // is closed.
    uint64_t closing_silence() const { return closing_silence_; }

    bool has_soapy_sink() const;
    bool has_soapy_length_tag() const { return has_soapy_length_tag_; }

    // Starts a burst at the next sample. `end` is the index after its last sample, or
    // LengthTags::kEndless.
    void begin_burst(uint64_t end);
    // Begins the closing silence, which belongs to no burst but which the sinks must not drop.
    void begin_closing();
    // Call this method for all samples, before the transmitter's work function returns them.
    void tag_lengths_up_to(uint64_t end);

    // The queue of a gr-soapy sink, whose length is not known.
    std::optional<DeviceQueue> queue;

private:
    void plan_lengths(const gr::block& transmitter);

    std::vector<Branch> branches_;
    uint64_t multiple_;
    uint64_t closing_silence_ = 0;
    bool has_soapy_length_tag_ = false;
    std::optional<LengthTags> burst_lengths_; // on the transmitter's output
    std::vector<LengthTags> endless_lengths_; // otherwise, on the inputs of the sinks
};

} // namespace gr::bmpgmdd
