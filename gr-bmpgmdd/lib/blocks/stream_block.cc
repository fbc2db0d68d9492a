#include "blocks/stream_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::bmpgmdd {

uint64_t length_in(const gr::tag_t& tag) {
    return pmt::is_uint64(tag.value)    ? pmt::to_uint64(tag.value)
           : pmt::is_integer(tag.value) ? std::max(0L, pmt::to_long(tag.value))
                                        : 0;
}

void StreamBlock::set_frame(size_t inputs, size_t outputs, size_t frames) {
    inputs_ = inputs;
    outputs_ = outputs;
    frames_ = frames;
    set_tag_propagation_policy(TPP_DONT);
    set_relative_rate(outputs, inputs);
    if (output_signature()->max_streams() > 0) {
        set_min_output_buffer(0, static_cast<long>(outputs * frames));
    }
}

// The scheduler calls this method before it allocates the buffers, and makes the upstream buffer
// twice as large as this block's decimation. So the block reports a large decimation until it
// starts.
bool StreamBlock::check_topology(int /*inputs*/, int /*outputs*/) {
    set_relative_rate(1, inputs_ * ((frames_ + 1) / 2));
    // Up to version 3.10.6, GNU Radio records each buffer's size as a maximum, and then ignores the
    // minimum on a restart.
    if (!detail() || detail()->noutputs() == 0 ||
        max_output_buffer(0) != detail()->output(0)->bufsize()) {
        users_max_buffer_ = max_output_buffer(0);
    }
    set_max_output_buffer(0, users_max_buffer_);
    return true;
}

bool StreamBlock::start() {
    set_relative_rate(outputs_, inputs_);
    reset();
    return gr::block::start();
}

size_t StreamBlock::items_left() const {
    size_t left = SIZE_MAX;
    for (int port = 0; port < detail()->ninputs(); ++port) {
        const gr::buffer_reader_sptr input = detail()->input(port);
        const gr::thread::scoped_lock lock(*input->mutex());
        left = input->done() ? std::min<size_t>(left, input->items_available()) : left;
    }
    return left;
}

// The upstream block may need up to half of the buffer to be free before it writes.
size_t StreamBlock::input_capacity() const {
    size_t capacity = SIZE_MAX;
    for (int port = 0; port < detail()->ninputs(); ++port) {
        capacity = std::min<size_t>(capacity, detail()->input(port)->buffer()->bufsize() / 2);
    }
    return capacity;
}

size_t StreamBlock::frames_per_buffer(size_t frame_bytes) {
    return std::clamp<size_t>((size_t{4} << 20) / frame_bytes,
                              frame_bytes > (size_t{4} << 20) ? 2 : 4, 32);
}

std::vector<gr::tag_t> StreamBlock::input_tags(size_t count, size_t known) {
    std::vector<gr::tag_t> tags;
    get_tags_in_window(tags, 0, known, count);
    const auto is_earlier = [](const auto& a, const auto& b) { return a.offset < b.offset; };
    if (!std::is_sorted(tags.begin(), tags.end(), is_earlier)) {
        std::stable_sort(tags.begin(), tags.end(), is_earlier);
    }
    return tags;
}

gr::tag_t StreamBlock::make_tag(uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value) {
    gr::tag_t tag;
    tag.offset = offset;
    tag.key = key;
    tag.value = value;
    tag.srcid = pmt::PMT_F;
    return tag;
}

void Outbox::reserve(size_t bytes) {
    if (empty()) {
        begin_ = end_ = 0;
    }
    bytes_.resize(std::max(bytes_.size(), end_ + bytes));
}

void Outbox::clear() {
    begin_ = end_ = 0;
    tags_.clear();
}

size_t Outbox::deliver(gr::block& block, void* output, size_t written, size_t capacity) {
    const size_t count = std::min(size(), capacity - written);
    std::copy_n(bytes_.data() + begin_, count * item_size_,
                static_cast<uint8_t*>(output) + written * item_size_);
    begin_ += count * item_size_;

    const uint64_t end = block.nitems_written(0) + written + count;
    const auto is_sent = [&](const gr::tag_t& tag) {
        if (tag.offset < end) {
            block.detail()->add_item_tag(0, tag);
        }
        return tag.offset < end;
    };
    tags_.erase(std::remove_if(tags_.begin(), tags_.end(), is_sent), tags_.end());
    return count;
}

} // namespace gr::bmpgmdd
