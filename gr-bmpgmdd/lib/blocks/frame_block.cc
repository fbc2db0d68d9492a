#include "blocks/frame_block.h"

#include "simd/codes/kernels.h"

#include <algorithm>

namespace gr::bmpgmdd {

void FrameBlock::reset() {
    SpanBlock::reset();
    next_ = in_.first() * (input_.packed ? 8 : 1);
}

bool FrameBlock::step() {
    const size_t per_item = input_.packed ? 8 : 1;
    const auto items_up_to = [&](uint64_t value) { return (value + per_item - 1) / per_item; };
    const bool is_complete = in_.reaches(items_up_to(next_ + input_.frame));
    if (!is_complete && (!in_.has_ended() || next_ >= in_.end() * per_item)) {
        return false;
    }
    const size_t values = is_complete ? input_.frame : in_.end() * per_item - next_;
    const bool is_in_place = is_complete && !input_.packed;
    const size_t frames = is_in_place ? batch_from(next_) : 1;
    const uint8_t* input = is_in_place ? in_.at(next_, frames * values) : copy_of(values);
    if (!is_complete && !completes_last_frame(input, values)) {
        return false;
    }
    convert(input, frames, out_.reserve(frames * output_.frame));
    const uint64_t end = next_ + frames * input_.frame;
    pass_tags(next_, items_up_to(end), 0);
    out_.commit(frames * output_.frame);
    next_ = end;
    in_.release(next_ / per_item);
    return true;
}

const uint8_t* FrameBlock::copy_of(size_t values) {
    const size_t size = input_.value_size;
    const size_t skipped = input_.packed ? next_ % 8 : 0;
    copy_.resize((input_.frame + 16) * size);
    if (input_.packed) {
        const size_t bytes = (skipped + values + 7) / 8;
        simd::code_kernels().unpack(in_.at(next_ / 8, bytes), bytes, copy_.data());
    } else {
        std::copy_n(in_.at(next_, values), values * size, copy_.data());
    }
    std::fill(&copy_[skipped + values * size], &copy_.back(), 0);
    return &copy_[skipped];
}

} // namespace gr::bmpgmdd
