#pragma once

#include "blocks/stream_block.h"

namespace gr::bmpgmdd {

// The base of blocks that have no fixed rate. Such a block accepts any amount of input, and its
// output waits in an Outbox until GNU Radio's buffer has room.
template <class Input> class BufferedBlock : public StreamBlock {
public:
    void forecast(int /*outputs*/, gr_vector_int& required) override {
        required[0] = !outbox_.empty() || (!flushed_ && input_has_ended()) ? 0 : 1;
    }

    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override {
        if (outbox_.empty()) {
            const size_t taken = take(static_cast<const Input*>(input_items[0]), inputs[0]);
            if (!flushed_ && taken == static_cast<size_t>(inputs[0]) && input_ends_after(taken)) {
                flushed_ = flush();
            }
            consume_each(static_cast<int>(taken));
        }
        return outbox_.empty()
                   ? 0
                   : static_cast<int>(outbox_.deliver(*this, output_items[0], 0, outputs));
    }

protected:
    explicit BufferedBlock(size_t output_item_size) : outbox_(output_item_size) {}

    void reset() override {
        outbox_.clear();
        flushed_ = false;
    }

    // Processes input items into the outbox, and returns the number of items that were consumed.
    virtual size_t take(const Input* items, size_t count) = 0;

    // Handles the end of the input. It is called repeatedly until it returns true.
    virtual bool flush() { return true; }

    // Tags an item of the outbox.
    void tag_output(size_t item, const char* key, const pmt::pmt_t& value = pmt::PMT_T) {
        tag_output(item, pmt::intern(key), value);
    }
    void tag_output(size_t item, const pmt::pmt_t& key, const pmt::pmt_t& value) {
        outbox_.add_tag(make_tag(nitems_written(0) + item, key, value));
    }

    Outbox outbox_;

private:
    bool flushed_ = false;
};

} // namespace gr::bmpgmdd
