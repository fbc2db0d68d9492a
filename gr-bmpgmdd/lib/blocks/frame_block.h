#pragma once

#include "blocks/stream_block.h"

namespace gr::bmpgmdd {

// The base of blocks that turn frames of one size into frames of another.
//
// It gathers them however the scheduler cuts the stream, packs and unpacks bits, realigns on a tag,
// and moves tags to the same fraction of their frame. Whole frames in the buffers are converted in
// place, with no copy.
class FrameBlock : public StreamBlock {
public:
    void forecast(int outputs, gr_vector_int& required) override;
    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    struct Port {
        size_t frame;        // values in a frame
        size_t value_size;   // in bytes
        bool packed = false; // the values are bits, eight to an item
    };

    // With a `frame_tag`, input is dropped until the first, and a frame is dropped if one cuts it.
    FrameBlock(Port input, Port output, const std::string& frame_tag = "", size_t threads = 1);

    virtual void convert(const void* input, size_t frames, void* output) = 0;

    // The input ended inside a frame: whether to fill it with zeros, or else drop it.
    virtual bool completes_last_frame(const uint8_t* /*values*/, size_t /*count*/) const {
        return true;
    }

    virtual void on_dropped(size_t /*values*/) {}

    // For `convert` to call.
    void tag_frame(size_t frame, const pmt::pmt_t& key, const pmt::pmt_t& value);

private:
    struct Room {
        uint8_t* items;
        size_t written;
        size_t capacity;
    };

    void reset() override;
    size_t take(const uint8_t* items, size_t count, Room& room);
    size_t take_packed(const uint8_t* bytes, size_t count, Room& room);
    void hold_tags(size_t items);
    void drop_gathered();
    void emit(const void* input, size_t frames, Room& room);
    void pack_output(size_t bits);
    void finish(Room& room);

    Port input_;
    Port output_;
    size_t most_frames_; // to convert at once
    pmt::pmt_t frame_tag_;
    bool aligned_ = false;
    uint64_t read_ = 0; // the offset of the next input item

    std::vector<uint8_t> gathered_;
    size_t gathered_values_ = 0;
    std::vector<gr::tag_t> upcoming_tags_; // of the items in hand, latest first
    std::vector<gr::tag_t> held_tags_;     // offsets count values from the first frame in hand

    Outbox outbox_;
    std::vector<uint8_t> unpacked_;
    size_t spare_bits_ = 0;
    uint64_t values_out_ = 0;
};

} // namespace gr::bmpgmdd
