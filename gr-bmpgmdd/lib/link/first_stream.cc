#include "link/first_stream.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostCrcTails = 1 << 16;

} // namespace

bool FirstStream::accept(const link::Header& header, uint64_t key, uint16_t crc_tail) {
    if ((header.flags & link::kPacket) != 0) {
        key_ = key_ || !rules.takes_packets ? key_ : key;
        state_.saw_another |= key_ && key_ != key;
        return key_ == key;
    }
    const bool is_stored = (header.flags & link::kStored) != 0;
    const bool is_last = (header.flags & link::kLast) != 0;
    const uint64_t end = header.offset + header.length;
    if (key_ && (key_ != key || is_closed_)) {
        state_.saw_another = true;
        return false;
    }
    if (end > (is_stored ? rules.most_stored_bytes : rules.most_live_bytes)) {
        state_.refused_size = std::max(state_.refused_size, end);
        return false;
    }

    if (!key_ && header.length == 0 && !(is_last && end == 0)) {
        early_end_ = is_last ? std::pair(key, static_cast<int64_t>(end)) : early_end_;
        return false;
    }
    if (!key_) {
        key_ = key;
        state_.hash = is_stored ? std::optional(header.stream_id) : std::nullopt;
        state_.length = early_end_ && early_end_->first == key ? early_end_->second : -1;
    }
    if (contradicts(header, crc_tail)) {
        is_closed_ = state_.saw_another = true;
        state_.is_contradicted = static_cast<int64_t>(in_order_) != state_.length;
        return false;
    }
    furthest_ = std::max(furthest_, end);
    in_order_ = header.offset == in_order_ ? end : in_order_;
    state_.length = is_last ? static_cast<int64_t>(end) : state_.length;
    return true;
}

// Two streams can have one stream ID, by chance or by their senders' choice. That shows where they
// overlap, or where one goes beyond the other's end.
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
    if (crc_tails_.size() < kMostCrcTails) {
        crc_tails_.try_emplace(header.offset, crc_tail);
    }
    const auto known = crc_tails_.find(header.offset);
    return known != crc_tails_.end() && known->second != crc_tail;
}

} // namespace gr::bmpgmdd
