#pragma once

#include "blocks/devices/device_queue.h"

#include <gnuradio/block.h>

#include <optional>

namespace gr::bmpgmdd {

// What lies between a transmitter's output and its sinks, measured in the transmitter's samples.
//
// Some blocks and drivers take only whole buffers and never see a remainder, so silence has to
// push the end of each burst through them. A device also has a queue, which it drops on closing.
class Downstream {
public:
    Downstream() = default;

    // Every block of the flowgraph must have started, and `transmitter` have written nothing.
    explicit Downstream(const gr::block& transmitter);

    // The silence that gets all through, once so many samples have been written.
    size_t padding_after(uint64_t samples) const;

    // The silence that empties the queues whose length is known.
    size_t closing_silence() const { return closing_silence_; }

    // The queue of a gr-soapy sink, whose length is not.
    std::optional<DeviceQueue> queue;

private:
    struct Path {
        double ratio = 1;        // items here for each of the transmitter's samples
        bool keeps_count = true; // every block so far gives exactly one item for each
    };

    bool follow(const gr::block& block, Path path);
    void add_sink(gr::block& sink, Path path);
    void add_buffer(double samples, bool keeps_count);

    std::vector<size_t> buffers_;
    bool buffers_are_in_step_ = true; // all of one size, and counted from the first sample
    size_t closing_silence_ = 0;
};

} // namespace gr::bmpgmdd
