#include "blocks/value_writer.h"

#include "simd/codes/kernels.h"

namespace gr::bmpgmdd {

void ValueWriter::reset() {
    outbox_.clear();
    spare_bits_ = 0;
    next_ = block_.nitems_written(0);
}

void ValueWriter::open(void* items, size_t count) {
    items_ = static_cast<uint8_t*>(items);
    capacity_ = count;
    written_ = 0;
    deliver();
}

uint8_t* ValueWriter::reserve(size_t values) {
    if (packed_) {
        unpacked_.resize(std::max(unpacked_.size(), values + 8));
        return &unpacked_[spare_bits_];
    }
    reserved_in_outbox_ = values <= room() ? 0 : values;
    return values <= room() ? items_ + written_ * value_size_ : outbox_.append<uint8_t>(values);
}

void ValueWriter::tag(size_t value, const gr::tag_t& tag) {
    (outbox_.new_tag() = tag).offset = place_of(value);
}

void ValueWriter::tag(size_t value, const pmt::pmt_t& key, pmt::pmt_t content) {
    gr::tag_t& tag = outbox_.new_tag();
    tag.offset = place_of(value);
    tag.key = key;
    tag.value = std::move(content);
}

void ValueWriter::commit(size_t values) {
    if (packed_) {
        const size_t bytes = (spare_bits_ + values) / 8;
        simd::code_kernels().pack(unpacked_.data(), bytes, outbox_.append<uint8_t>(bytes));
        spare_bits_ = (spare_bits_ + values) % 8;
        std::memmove(unpacked_.data(), &unpacked_[8 * bytes], spare_bits_);
        next_ += bytes;
    } else {
        if (reserved_in_outbox_ > 0) {
            outbox_.take_back(reserved_in_outbox_ - values);
        } else {
            written_ += values;
        }
        next_ += values;
    }
    deliver();
}

void ValueWriter::finish() {
    if (const size_t zeros = 8 - spare_bits_; zeros < 8) {
        std::fill_n(reserve(zeros), zeros, 0);
        commit(zeros);
    }
}

} // namespace gr::bmpgmdd
