#pragma once

#include "blocks/devices/sink_kind.h"

#include <gnuradio/block.h>

#include <optional>
#include <vector>

namespace gr::bmpgmdd {

// How a length in the transmitter's samples becomes one in a sink's: each `step` of the first
// gives exactly `items` of the second.
struct LengthScale {
    uint64_t step = 1;
    uint64_t items = 1;

    bool operator==(const LengthScale& other) const {
        return step == other.step && items == other.items;
    }
};

// The blocks from a transmitter's output to one sink.
class Branch {
public:
    Branch(std::vector<gr::block*> between, gr::block& sink);

    gr::block& sink() const { return *sink_; }
    SinkKind kind() const { return kind_; }

    // The sink's items for each of the transmitter's samples.
    double ratio() const { return ratio_; }

    // The items that the sink sends at a time.
    double sink_buffer() const;

    // Some blocks and drivers take only whole buffers and never see a remainder. This is the
    // silence that gets everything through them, once the transmitter has written so many samples.
    uint64_t padding_after(uint64_t samples) const;

    // What makes a length tag right at the sink, or nothing if no whole number can be.
    std::optional<LengthScale> length_scale() const;

private:
    std::vector<gr::block*> between_;
    gr::block* sink_;
    SinkKind kind_;
    double ratio_ = 1;
    std::vector<uint64_t> buffers_;   // in the transmitter's samples
    bool buffers_are_in_step_ = true; // all of one size, and counted from the first sample
};

// The branches that shape a transmitter's signal: those that end in a device, or else all that keep
// their samples. Every block of the flowgraph must have started.
std::vector<Branch> branches_of(const gr::block& transmitter);

} // namespace gr::bmpgmdd
