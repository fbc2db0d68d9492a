#pragma once

#include "blocks/span_block.h"

namespace gr::bmpgmdd {

// The base of blocks that convert each fixed-size input frame into a fixed-size output frame. A tag
// keeps its relative position within its frame.
class FrameBlock : public SpanBlock {
protected:
    FrameBlock(Port input, Port output) : SpanBlock(input, output) {}

    void reset() override;

    virtual void convert(const void* input, size_t frames, void* output) = 0;

    // Is called if the input ends inside a frame. Returns true to pad that frame with zeros, or
    // false to drop the frame.
    virtual bool completes_last_frame(const uint8_t* /*values*/, size_t /*count*/) const {
        return true;
    }

private:
    bool step() override;

    // Copies up to one frame of values from `next_` on. The copy is unpacked, and padded with
    // zeros.
    const uint8_t* copy_of(size_t values);

    uint64_t next_ = 0; // the next frame's first value
    std::vector<uint8_t> copy_;
};

} // namespace gr::bmpgmdd
