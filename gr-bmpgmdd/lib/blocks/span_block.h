#pragma once

#include "blocks/inbox.h"
#include "blocks/value_writer.h"

namespace gr::bmpgmdd {

// The base of blocks that work on whole spans of their input, such as frames or packets, however
// the scheduler cuts the stream.
class SpanBlock : public StreamBlock {
public:
    void forecast(int outputs, gr_vector_int& required) override;
    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    struct Port {
        size_t frame;        // values in a frame; 1 where there are no frames
        size_t value_size;   // in bytes
        bool packed = false; // the values are bits, eight to an item
    };

    // Tags with the key `mark` go to `marks_`, and not to the inbox.
    SpanBlock(Port input, Port output, const std::string& mark = "", size_t threads = 1);

    void reset() override;

    // Does a piece of work, or returns false for want of input. Once the input has ended, that
    // ends the block.
    virtual bool step() = 0;

    // How many of the frames from the item `first` on to convert at once: at least one.
    size_t batch_from(uint64_t first) const;

    // Moves the tags before the item `end` to the same fraction of the output. The input began with
    // the value `first`, and the output at the index `to`.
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
