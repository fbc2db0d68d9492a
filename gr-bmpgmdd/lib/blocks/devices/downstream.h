#pragma once

#include "blocks/devices/branch.h"
#include "blocks/devices/device_queue.h"
#include "blocks/devices/length_tags.h"

#include <gnuradio/block.h>

#include <optional>

namespace gr::bmpgmdd {

// What the sinks behind a transmitter need of it: silence after each burst and at the end, and
// length tags that are right where they arrive. All counts are in the transmitter's samples.
class Downstream {
public:
    // Every block of the flowgraph must have started, and `transmitter` have written nothing.
    // Each burst is padded to a multiple of `pad_to`.
    Downstream(const gr::block& transmitter, uint64_t pad_to);

    // The silence that gets a burst from `start` to `end` through to every sink.
    uint64_t padding_of(uint64_t start, uint64_t end) const;

    // The silence that empties the queues whose length is known. A device drops them on closing.
    uint64_t closing_silence() const { return closing_silence_; }

    bool has_soapy_sink() const;
    bool has_soapy_length_tag() const { return has_soapy_length_tag_; }

    // Starts a burst at the next sample. `end` is the index after its last sample, or
    // LengthTags::kEndless.
    void begin_burst(uint64_t end);
    // The samples that follow belong to no burst of their own, but must not be dropped.
    void begin_closing();
    // Call this for all samples, before the transmitter's work returns them.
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
    std::vector<LengthTags> endless_lengths_; // or else on the inputs of sinks
};

} // namespace gr::bmpgmdd
