#pragma once

#include "blocks/span_block.h"

namespace gr::bmpgmdd {

// The base of blocks that turn every frame of one size into a frame of another. Tags move to the
// same fraction of their frame.
class FrameBlock : public SpanBlock {
protected:
    FrameBlock(Port input, Port output) : SpanBlock(input, output) {}

    void reset() override;

    virtual void convert(const void* input, size_t frames, void* output) = 0;

    // The input ended inside a frame: whether to fill it with zeros, or else drop it.
    virtual bool completes_last_frame(const uint8_t* /*values*/, size_t /*count*/) const {
        return true;
    }

private:
    bool step() override;

    // Up to a frame of values from `next_` on, a value an item, and then zeros.
    const uint8_t* copy_of(size_t values);

    uint64_t next_ = 0; // the next frame's first value
    std::vector<uint8_t> copy_;
};

} // namespace gr::bmpgmdd
