#include "link/reassembler.h"

#include <algorithm>
#include <bitset>
#include <utility>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostSenders = 1 << 12;

// Format 1 has no stream ID, so all its senders share one key.
uint64_t key_of(const link::Header& header) {
    const uint64_t kind = header.flags & (link::kPacket | link::kTestPattern | link::kStored);
    return header.version == 1 ? 0 : (kind | 1) << 24 | header.stream_id;
}

} // namespace

std::optional<link::Header> Reassembler::accept(const std::vector<uint8_t>& frame,
                                                bool is_format_3) {
    packets_.clear();
    is_of_first_stream_ = false;
    capacity_ = frame.size() - link::kOverheadBytes;
    std::optional<link::Header> header = link::read_frame(frame.data(), capacity_, is_format_3);
    const uint8_t* payload = &frame[link::kHeaderBytes];
    if (!header) {
        count_failure();
        count_pattern_errors(payload);
        return std::nullopt;
    }

    Sender& sender = sender_of(*header);
    const bool continues = place(*header, sender);
    const uint32_t gap = continues ? header->sequence - sender.last->sequence - 1 : 0;
    count_missing(gap, sender);
    ++counts_.good;
    const bool is_unbroken =
        std::exchange(last_key_, key_of(*header)) == key_of(*header) && continues;
    restarted_ |= !is_unbroken;
    sender = {header, link::crc_tail(frame.data(), capacity_), failed_,
              continues ? sender.next_packet : std::nullopt};
    in_test_ = (header->flags & link::kTestPattern) != 0;
    if (!in_test_) {
        count_data(*header, sender.crc_tail);
    } else if (header->length == capacity_) {
        count_pattern_errors(payload);
    }
    join(*header, payload, is_unbroken && gap == 0);
    return header;
}

void Reassembler::count_damaged_header() {
    count_failure();
    ++counts_.headers_lost;
}

void Reassembler::count_failure() {
    ++failed_;
    ++unplaced_;
    ++counts_.lost;
}

// The table is cleared when it is full. Each sender then misses the count of at most one gap.
Reassembler::Sender& Reassembler::sender_of(const link::Header& header) {
    if (senders_.size() == kMostSenders && senders_.count(key_of(header)) == 0) {
        senders_.clear();
    }
    return senders_[key_of(header)];
}

bool Reassembler::place(link::Header& header, const Sender& sender) const {
    const std::optional<link::Header>& last = sender.last;
    const bool is_packet = (header.flags & link::kPacket) != 0;
    if (header.version == 1) {
        header.offset = header.sequence * capacity_;
        const uint32_t gap = last ? header.sequence - last->sequence - 1 : UINT32_MAX;
        return gap == 0 ? header.previous_crc_tail == sender.crc_tail : gap <= INT32_MAX;
    }
    const uint64_t next_offset = !last ? 0 : last->offset + (is_packet ? 0 : last->length);
    const bool continues =
        last && header.offset >= next_offset && (is_packet || (last->flags & link::kLast) == 0);
    // No frame holds more than the capacity, so the offset gives a lower bound on the sequence
    // number.
    const uint64_t bytes_between = is_packet ? 0 : header.offset - (continues ? next_offset : 0);
    const uint64_t most_bytes = header.version == 3 ? ProductCode::kMaxBits / 8 : capacity_;
    const auto least =
        static_cast<uint32_t>((continues ? last->sequence + 1 : 0) + bytes_between / most_bytes);
    const auto beyond = static_cast<uint16_t>(header.sequence - least);
    // A repeated frame of a packet would appear to be one full cycle of sequence numbers later. So
    // would a frame of a file that is repeated in another mode, because the repetition has
    // different sequence numbers at the same offsets.
    const bool may_be_earlier = is_packet
                                    ? header.offset == next_offset
                                    : (header.flags & link::kStored) != 0 &&
                                          (header.version == 3 || (last && last->version == 3));
    const bool went_back = continues && may_be_earlier && beyond > INT16_MAX;
    header.sequence = went_back ? header.sequence : least + beyond;
    return continues && !went_back;
}

// The number of frames that never arrived is the gap in the sequence numbers, minus the frames that
// arrived during the gap and failed.
void Reassembler::count_missing(uint64_t gap, const Sender& sender) {
    const uint64_t failed = std::min({gap, failed_ - sender.failed_before, unplaced_});
    unplaced_ -= failed;
    counts_.lost += gap - failed;
}

void Reassembler::count_data(const link::Header& header, uint16_t crc_tail) {
    restarts_ += std::exchange(has_had_data_, true) && restarted_ ? 1 : 0;
    counts_.bytes += (header.flags & link::kShared) != 0 ? 0 : header.length;
    // Format 1 has no stream ID, so the frames after a break are treated as another stream.
    const uint64_t key =
        header.version == 1 ? restarts_ << 32 | (header.flags & link::kPacket) : key_of(header);
    is_of_first_stream_ = first_stream_.accept(header, key, crc_tail);
    // Any frame that follows the end of a stream belongs to another stream.
    restarted_ = (header.flags & (link::kLast | link::kPacket)) == link::kLast;
}

void Reassembler::count_pattern_errors(const uint8_t* payload) {
    if (pattern_.size() < capacity_) {
        pattern_ = link::test_pattern(capacity_);
    }
    size_t errors = 0;
    for (size_t i = 0; i < capacity_; ++i) {
        errors += std::bitset<8>(payload[i] ^ pattern_[i]).count();
    }
    // If the link is too poor for any frame to pass its CRC, a close match to the pattern shows
    // that a test is being sent.
    constexpr size_t kLeastPatternBytes = 32;
    in_test_ |= counts_.good == 0 && capacity_ >= kLeastPatternBytes && errors < 8 * capacity_ / 4;
    if (in_test_) {
        counts_.pattern_bits += 8 * capacity_;
        counts_.pattern_errors += errors;
    }
}

void Reassembler::join(const link::Header& header, const uint8_t* payload, bool follows) {
    if ((header.flags & link::kShared) != 0) {
        packet_is_open_ = false;
        split(header, payload);
        return;
    }
    const bool first = (header.flags & link::kFirst) != 0;
    if (first) {
        open_packet_.clear();
    }
    packet_is_open_ = (header.flags & link::kPacket) != 0 &&
                      (first || (packet_is_open_ && follows)) &&
                      open_packet_.size() + header.length <= kMaxPacketBytes;
    if (!packet_is_open_) {
        return;
    }
    open_packet_.insert(open_packet_.end(), payload, payload + header.length);
    if ((header.flags & link::kLast) != 0) {
        packet_is_open_ = false;
        deliver(header, header.offset, std::move(open_packet_));
    }
}

void Reassembler::split(const link::Header& header, const uint8_t* payload) {
    for (size_t at = link::kPacketLengthBytes; at < header.length; at += link::kPacketLengthBytes) {
        const size_t length = payload[at - 2] << 8 | payload[at - 1];
        if (length == 0 || length > header.length - at) {
            return;
        }
        deliver(header, header.offset + packets_.size(), {payload + at, payload + at + length});
        counts_.bytes += length;
        at += length;
    }
}

void Reassembler::deliver(const link::Header& header, uint64_t number, Packet packet) {
    if (header.version > 1) {
        std::optional<uint64_t>& next = sender_of(header).next_packet;
        counts_.packets_lost += number - std::min(number, next.value_or(number));
        next = number + 1;
    }
    ++counts_.packets;
    packets_.push_back(std::move(packet));
}

} // namespace gr::bmpgmdd
