#include "blocks/span_block.h"

#include <algorithm>

namespace gr::bmpgmdd {

SpanBlock::SpanBlock(Port input, Port output, const std::string& mark, size_t threads)
    : input_(input), output_(output), in_(input.value_size),
      out_(*this, output.value_size, output.packed), mark_(tag_key(mark)),
      // Packed output uses small batches, so that the bits are still in the cache for packing.
      most_frames_(output.packed && threads == 1 ? 1 + (size_t{1} << 15) / output.frame
                                                 : SIZE_MAX) {
    constexpr size_t kMostBufferBytes = size_t{1} << 28;
    const size_t largest =
        std::max(input.frame * input.value_size, output.frame * output.value_size);
    set_frame(input.packed ? (input.frame + 7) / 8 : input.frame, out_.items_for(output.frame),
              std::min(frames_per_buffer(largest) * std::min<size_t>(threads, 16),
                       std::max<size_t>(2, kMostBufferBytes / largest)));
}

void SpanBlock::reset() {
    in_.reset(nitems_read(0));
    out_.reset();
    marks_.clear();
    is_waiting_ = true;
    is_finished_ = false;
}

void SpanBlock::forecast(int /*outputs*/, gr_vector_int& required) {
    // The scheduler would end the block if it asked for more items than an ended input has left.
    const size_t items = out_.is_waiting() || !is_waiting_ ? 0
                         : is_finished_                    ? in_.required()
                                                           : std::min(in_.required(), items_left());
    std::fill(required.begin(), required.end(), static_cast<int>(items));
}

int SpanBlock::general_work(int outputs, gr_vector_int& inputs,
                            gr_vector_const_void_star& input_items,
                            gr_vector_void_star& output_items) {
    out_.open(output_items[0], outputs);
    if (is_finished_) {
        return static_cast<int>(out_.written());
    }
    const size_t available = *std::min_element(inputs.begin(), inputs.end());
    for (gr::tag_t& tag : input_tags(available, in_.known())) {
        (pmt::eqv(tag.key, mark_) ? marks_ : in_.tags).push_back(std::move(tag));
    }
    in_.open(input_items, available, input_ends_after(available));

    // Waiting for room in the output buffer is cheaper than copying a frame through the outbox.
    is_waiting_ = false;
    while (!is_waiting_ && !out_.is_waiting() &&
           (out_.written() == 0 || out_.room() >= output_.frame)) {
        is_waiting_ = !step();
    }
    if (is_waiting_ && in_.has_ended()) {
        is_finished_ = true;
        in_.release(in_.end());
        out_.finish();
    }
    consume_each(static_cast<int>(in_.close(is_waiting_, input_capacity())));
    return static_cast<int>(out_.written());
}

size_t SpanBlock::batch_from(uint64_t first) const {
    const size_t at_hand = in_.at_hand(first) / input_.frame;
    return std::max<size_t>(1, std::min({at_hand, out_.room() / output_.frame, most_frames_}));
}

void SpanBlock::pass_tags(uint64_t first, uint64_t end, size_t to) {
    for (; !in_.tags.empty() && in_.tags.front().offset < end; in_.tags.pop_front()) {
        const uint64_t value = in_.tags.front().offset * (input_.packed ? 8 : 1) - first;
        out_.tag(to + value * output_.frame / input_.frame, in_.tags.front());
    }
}

} // namespace gr::bmpgmdd
