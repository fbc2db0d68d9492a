#pragma once

#include "blocks/stream_block.h"

namespace gr::bmpgmdd {

// Writes any number of values to a block's output. The values go directly into GNU Radio's buffer
// if they fit, and otherwise wait in an Outbox.
class ValueWriter {
public:
    // If `packed` is true, the values are bits, and each output item has eight of them.
    ValueWriter(gr::block& block, size_t value_size, bool packed)
        : block_(block), value_size_(value_size), packed_(packed), outbox_(value_size) {}

    void reset();

    // Begins a call of the work function, which has room for `count` output items.
    void open(void* items, size_t count);
    size_t written() const { return written_; }
    bool is_waiting() const { return !outbox_.empty(); }

    // Returns the number of values that fit in GNU Radio's buffer.
    size_t room() const { return (capacity_ - written_) * (packed_ ? 8 : 1); }
    size_t items_for(size_t values) const { return packed_ ? (values + 7) / 8 : values; }

    // To output values, write them to the memory that `reserve` returns, tag them by their index in
    // that memory, and then `commit` the first `values` of them.
    uint8_t* reserve(size_t values);
    void tag(size_t value, const gr::tag_t& tag);
    void tag(size_t value, const pmt::pmt_t& key, pmt::pmt_t content);
    void commit(size_t values);

    // Pads the last byte of packed output with zeros.
    void finish();

private:
    uint64_t place_of(size_t value) const {
        return next_ + (packed_ ? (spare_bits_ + value) / 8 : value);
    }
    void deliver() { written_ += outbox_.deliver(block_, items_, written_, capacity_); }

    gr::block& block_;
    size_t value_size_;
    bool packed_;
    uint8_t* items_ = nullptr;
    size_t capacity_ = 0;
    size_t written_ = 0;
    uint64_t next_ = 0; // the position of the next item in the stream
    Outbox outbox_;
    size_t reserved_in_outbox_ = 0;
    std::vector<uint8_t> unpacked_;
    // The number of bits at the start of `unpacked_` that do not yet make a complete byte.
    size_t spare_bits_ = 0;
};

} // namespace gr::bmpgmdd
