#include "blocks/frame_block.h"

#include "simd/kernels.h"

#include <algorithm>

namespace gr::bmpgmdd {

FrameBlock::FrameBlock(Port input, Port output, const std::string& frame_tag, size_t threads)
    : input_(input), output_(output),
      // Bits that are to be packed should still be in the cache.
      most_frames_(output.packed && threads == 1 ? 1 + (size_t{1} << 15) / output.frame : SIZE_MAX),
      frame_tag_(frame_tag.empty() ? pmt::PMT_NIL : pmt::intern(frame_tag)),
      gathered_(input.frame * input.value_size + 8), outbox_(output.value_size) {
    constexpr size_t kMostBufferBytes = size_t{1} << 28;
    const size_t largest =
        std::max(input.frame * input.value_size, output.frame * output.value_size);
    set_frame(input.packed ? (input.frame + 7) / 8 : input.frame,
              output.packed ? (output.frame + 7) / 8 : output.frame,
              std::min(frames_per_buffer(largest) * std::min<size_t>(threads, 16),
                       std::max<size_t>(2, kMostBufferBytes / largest)));
}

void FrameBlock::reset() {
    drop_gathered();
    outbox_.clear();
    aligned_ = pmt::is_null(frame_tag_);
    values_out_ = spare_bits_ = 0;
}

void FrameBlock::forecast(int /*outputs*/, gr_vector_int& required) {
    const size_t missing = input_.frame - gathered_values_;
    if (!outbox_.empty()) {
        required[0] = 0;
    } else if (input_has_ended()) {
        required[0] = gathered_values_ + spare_bits_ > 0 ? 0 : 1;
    } else {
        required[0] = feasible_input(input_.packed ? (missing + 7) / 8 : missing);
    }
}

int FrameBlock::general_work(int outputs, gr_vector_int& inputs,
                             gr_vector_const_void_star& input_items,
                             gr_vector_void_star& output_items) {
    const auto* items = static_cast<const uint8_t*>(input_items[0]);
    const size_t available = inputs[0];
    Room room{static_cast<uint8_t*>(output_items[0]), 0, static_cast<size_t>(outputs)};
    const auto deliver = [&] {
        room.written += outbox_.deliver(*this, room.items, room.written, room.capacity);
    };
    deliver();

    read_ = nitems_read(0);
    upcoming_tags_ = input_tags(available);
    std::reverse(upcoming_tags_.begin(), upcoming_tags_.end());
    size_t used = 0;
    while (used < available && outbox_.empty()) {
        const uint8_t* next = items + used * input_.value_size;
        const size_t taken = input_.packed ? take_packed(next, available - used, room)
                                           : take(next, available - used, room);
        deliver();
        if (taken == 0) {
            break;
        }
        used += taken;
    }
    if (used == available && outbox_.empty() && input_ends_after(available)) {
        finish(room);
        deliver();
    }
    consume_each(static_cast<int>(used));
    return static_cast<int>(room.written);
}

// Takes whole frames, or a part of one. Returns 0 if it is better to wait for the scheduler.
size_t FrameBlock::take(const uint8_t* items, size_t count, Room& room) {
    const size_t available = count;
    for (auto tag = upcoming_tags_.rbegin();
         tag != upcoming_tags_.rend() && tag->offset < read_ + count; ++tag) {
        const size_t ahead = tag->offset - read_;
        if (!pmt::eqv(tag->key, frame_tag_)) {
            continue;
        }
        if (ahead == 0) {
            drop_gathered();
            aligned_ = true;
        } else if (!aligned_ || (gathered_values_ + ahead) % input_.frame != 0) {
            count = ahead;
        }
    }

    if (aligned_ && gathered_values_ == 0 && count >= input_.frame) {
        const size_t fitting =
            (room.capacity - room.written) * (output_.packed ? 8 : 1) / output_.frame;
        if (fitting == 0 && room.written > 0) {
            return 0;
        }
        const size_t frames =
            std::clamp<size_t>(fitting, 1, std::min(count / input_.frame, most_frames_));
        hold_tags(frames * input_.frame);
        emit(items, frames, room);
        return frames * input_.frame;
    }
    if (aligned_ && gathered_values_ == 0 && count == available && room.written > 0) {
        return 0;
    }

    count = std::min(count, input_.frame - gathered_values_);
    hold_tags(count);
    std::copy_n(items, count * input_.value_size, &gathered_[gathered_values_ * input_.value_size]);
    gathered_values_ += count;
    if (!aligned_) {
        drop_gathered();
    } else if (gathered_values_ == input_.frame) {
        gathered_values_ = 0;
        emit(gathered_.data(), 1, room);
    }
    return count;
}

size_t FrameBlock::take_packed(const uint8_t* bytes, size_t count, Room& room) {
    count = std::min(count, (input_.frame - gathered_values_ + 7) / 8);
    hold_tags(count);
    simd::kernels().unpack(bytes, count, &gathered_[gathered_values_]);
    gathered_values_ += 8 * count;
    while (gathered_values_ >= input_.frame) {
        emit(gathered_.data(), 1, room);
        room.written += outbox_.deliver(*this, room.items, room.written, room.capacity);
        gathered_values_ -= input_.frame;
        std::memmove(gathered_.data(), &gathered_[input_.frame], gathered_values_);
    }
    return count;
}

// Steps over some items, and keeps their tags for the frames that they belong to.
void FrameBlock::hold_tags(size_t items) {
    for (; !upcoming_tags_.empty() && upcoming_tags_.back().offset < read_ + items;
         upcoming_tags_.pop_back()) {
        held_tags_.push_back(upcoming_tags_.back());
        held_tags_.back().offset =
            gathered_values_ + (held_tags_.back().offset - read_) * (input_.packed ? 8 : 1);
    }
    read_ += items;
}

void FrameBlock::drop_gathered() {
    on_dropped(gathered_values_);
    gathered_values_ = 0;
    held_tags_.clear();
}

void FrameBlock::emit(const void* input, size_t frames, Room& room) {
    const size_t values = frames * output_.frame;
    if (output_.packed) {
        unpacked_.resize(std::max(unpacked_.size(), values + 8));
        convert(input, frames, &unpacked_[spare_bits_]);
        pack_output(spare_bits_ + values);
    } else if (outbox_.empty() && values <= room.capacity - room.written) {
        convert(input, frames, room.items + room.written * output_.value_size);
        room.written += values;
    } else {
        convert(input, frames, outbox_.append<uint8_t>(values));
    }

    std::vector<gr::tag_t> later;
    for (gr::tag_t& tag : held_tags_) {
        if (tag.offset >= frames * input_.frame) {
            tag.offset -= frames * input_.frame;
            later.push_back(std::move(tag));
        } else {
            tag.offset = (values_out_ + tag.offset * output_.frame / input_.frame) /
                         (output_.packed ? 8 : 1);
            outbox_.add_tag(std::move(tag));
        }
    }
    held_tags_ = std::move(later);
    values_out_ += values;
}

void FrameBlock::pack_output(size_t bits) {
    simd::kernels().pack(unpacked_.data(), bits / 8, outbox_.append<uint8_t>(bits / 8));
    spare_bits_ = bits % 8;
    std::memmove(unpacked_.data(), &unpacked_[bits - spare_bits_], spare_bits_);
}

void FrameBlock::finish(Room& room) {
    if (gathered_values_ > 0 && completes_last_frame(gathered_.data(), gathered_values_)) {
        std::fill(&gathered_[gathered_values_ * input_.value_size], &gathered_.back(), 0);
        gathered_values_ = 0;
        emit(gathered_.data(), 1, room);
    }
    drop_gathered();
    if (spare_bits_ > 0) {
        values_out_ += 8 - spare_bits_;
        std::fill(&unpacked_[spare_bits_], &unpacked_[8], 0);
        pack_output(8);
    }
}

void FrameBlock::tag_frame(size_t frame, const pmt::pmt_t& key, const pmt::pmt_t& value) {
    outbox_.add_tag(
        make_tag((values_out_ + frame * output_.frame) / (output_.packed ? 8 : 1), key, value));
}

} // namespace gr::bmpgmdd
