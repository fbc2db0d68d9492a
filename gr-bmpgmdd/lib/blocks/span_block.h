#pragma once

#include "blocks/inbox.h"
#include "blocks/value_writer.h"

namespace gr::bmpgmdd {

// The base of blocks that work on complete spans of their input, such as frames or packets, however
// the scheduler divides the stream.
class SpanBlock : public StreamBlock {
public:
    void forecast(int outputs, gr_vector_int& required) override;
    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    struct Port {
        size_t frame;        // values in a frame; 1 where there are no frames
        size_t value_size;   // in bytes
        bool packed = false; // whether the values are bits, eight per item
    };

    // Tags with the key `mark` go to `marks_`, and not to the inbox.
    SpanBlock(Port input, Port output, const std::string& mark = "", size_t threads = 1);

    void reset() override;

    // Does one piece of work, or returns false if more input is needed. If the input has ended, a
    // result of false ends the block.
    virtual bool step() = 0;

    // Returns how many frames to convert in one batch from the item `first` on. The minimum is 1.
    size_t batch_from(uint64_t first) const;

    // Copies the tags before the item `end` to the same relative positions in the output. The input
    // value `first` corresponds to the index `to` among the reserved output values.
    void pass_tags(uint64_t first, uint64_t end, size_t to);

    const Port input_;
    const Port output_;
    Inbox in_;
    ValueWriter out_;
    std::deque<gr::tag_t> marks_;

private:
    pmt::pmt_t mark_;
    size_t most_frames_;
    bool is_waiting_ = true; // for input
    bool is_finished_ = false;
};

} // namespace gr::bmpgmdd
