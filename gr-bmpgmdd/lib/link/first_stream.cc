#include "link/first_stream.h"

#include <algorithm>
#include <utility>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostCrcTails = 1 << 16;
constexpr size_t kMostLeftKeys = 64;

} // namespace

bool FirstStream::accept(const link::Header& header, uint64_t key, uint16_t crc_tail) {
    if (rules.follows && key_ && is_restart(header, key)) {
        leave_stream();
    }
    if ((header.flags & link::kPacket) != 0) {
        key_ = key_ || !rules.takes_packets ? key_ : key;
        state_.saw_another |= key_ && key_ != key;
        has_packets_ |= key_ == key;
        return key_ == key;
    }
    const bool is_stored = (header.flags & link::kStored) != 0;
    const bool is_last = (header.flags & link::kLast) != 0;
    const uint64_t end = header.offset + header.length;
    if (key_ && (key_ != key || is_closed_)) {
        state_.saw_another |= !rules.follows || end > 0;
        return false;
    }
    if (earlier_bytes_ + end > (is_stored ? rules.most_stored_bytes : rules.most_live_bytes)) {
        state_.refused_size = std::max(state_.refused_size, earlier_bytes_ + end);
        return false;
    }

    if (!key_ && header.length == 0 && !(is_last && end == 0)) {
        early_end_ = is_last ? std::pair(key, static_cast<int64_t>(end)) : early_end_;
        return false;
    }
    if (!key_) {
        key_ = key;
        state_.hash = is_stored && !rules.follows ? std::optional(header.stream_id) : std::nullopt;
        state_.length = early_end_ && early_end_->first == key ? early_end_->second : -1;
    }
    if (contradicts(header, crc_tail)) {
        is_closed_ = state_.saw_another = true;
        state_.is_contradicted |= static_cast<int64_t>(in_order_) != state_.length;
        return false;
    }
    furthest_ = std::max(furthest_, end);
    in_order_ = header.offset == in_order_ ? end : in_order_;
    state_.length = is_last ? static_cast<int64_t>(end) : state_.length;
    return true;
}

uint64_t FirstStream::place(const link::Header& header, size_t count) {
    const bool is_packet = (header.flags & link::kPacket) != 0;
    return earlier_bytes_ +
           (is_packet ? std::exchange(furthest_, furthest_ + count) : header.offset);
}

FirstStream::State FirstStream::state() const {
    State state = state_;
    state.length += state.length >= 0 ? static_cast<int64_t>(earlier_bytes_) : 0;
    return state;
}

// A stream that has been replaced is resumed only from its first frame. Otherwise two senders that
// transmit at the same time would alternate in the output.
bool FirstStream::is_restart(const link::Header& header, uint64_t key) const {
    const bool is_packet = (header.flags & link::kPacket) != 0;
    const bool is_start = (header.flags & link::kFirst) != 0 && header.offset == 0;
    if (key == key_) {
        // A stored file that starts again is a repetition.
        return is_start && !is_packet && (header.flags & link::kStored) == 0;
    }
    const bool is_new = std::count(left_keys_.begin(), left_keys_.end(), key) == 0;
    return (is_packet ? rules.takes_packets : header.length > 0) && (is_new || is_start);
}

void FirstStream::leave_stream() {
    FirstStream next;
    next.rules = rules;
    next.state_ = state_;
    next.state_.length = -1;
    next.state_.followed += 1;
    next.state_.cut_off += state_.length < 0 && !has_packets_ ? 1 : 0;
    next.earlier_bytes_ =
        earlier_bytes_ + std::max<int64_t>(state_.length, static_cast<int64_t>(furthest_));
    next.left_keys_ = std::move(left_keys_);
    next.left_keys_.push_back(key_.value_or(0));
    if (next.left_keys_.size() > kMostLeftKeys) {
        next.left_keys_.pop_front();
    }
    *this = std::move(next);
}

// Two streams can have the same stream ID, by chance or by their senders' choice. The conflict is
// detected where their frames overlap, or where one stream extends beyond the end of the other.
bool FirstStream::contradicts(const link::Header& header, uint16_t crc_tail) {
    const auto end = static_cast<int64_t>(header.offset + header.length);
    const bool is_last = (header.flags & link::kLast) != 0;
    if (state_.length >= 0 ? end > state_.length || (is_last && end < state_.length)
                           : is_last && end < static_cast<int64_t>(furthest_)) {
        return true;
    }
    if (header.length == 0) {
        return false;
    }
    // In format 3 a repetition can use another mode, which divides the stream into different
    // frames.
    const FrameId id = header.version == 3
                           ? FrameId(header.offset, header.length, header.sequence % (1 << 16))
                           : FrameId(header.offset, 0, 0);
    if (crc_tails_.size() < kMostCrcTails) {
        crc_tails_.try_emplace(id, crc_tail);
    }
    const auto known = crc_tails_.find(id);
    return known != crc_tails_.end() && known->second != crc_tail;
}

} // namespace gr::bmpgmdd
