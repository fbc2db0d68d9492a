#pragma once

#include "blocks/devices/sink_kind.h"

#include <gnuradio/block.h>

#include <optional>
#include <vector>

namespace gr::bmpgmdd {

// Converts a length in the transmitter's samples to a length in a sink's items. Every `step`
// samples from the transmitter become exactly `items` items at the sink.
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

    // Returns the number of items that reach the sink per sample from the transmitter.
    double ratio() const { return ratio_; }

    // Returns the number of items that the sink sends at a time.
    double sink_buffer() const;

    // Some blocks and drivers process only full buffers, and hold back any remainder. Returns the
    // samples of silence that push the signal through them, after the transmitter has written
    // `samples` samples.
    uint64_t padding_after(uint64_t samples) const;

    // Returns the scale that makes a length tag correct at the sink, or nothing if no exact scale
    // exists.
    std::optional<LengthScale> length_scale() const;

private:
    std::vector<gr::block*> between_;
    gr::block* sink_;
    SinkKind kind_;
    double ratio_ = 1;
    std::vector<uint64_t> buffers_; // sizes, in the transmitter's samples
    // Whether all the buffers have the same size, and are aligned with the first sample.
    bool buffers_are_in_step_ = true;
};

// Returns the branches that determine a transmitter's padding and tags. These are the branches that
// end in a device or, if there is no device, all the branches that do not end in a null sink. Every
// block of the flowgraph must have started.
std::vector<Branch> branches_of(const gr::block& transmitter);

} // namespace gr::bmpgmdd
