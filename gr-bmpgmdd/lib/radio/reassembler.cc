#include "radio/reassembler.h"

#include <bitset>

namespace gr::bmpgmdd {

Reassembler::Reassembler(size_t capacity)
    : capacity_(capacity), pattern_(air::test_pattern(capacity)) {}

std::optional<air::Header> Reassembler::accept(const uint8_t* frame) {
    const std::optional<air::Header> header = air::read_frame(frame, capacity_);
    const uint8_t* payload = frame + air::kHeaderBytes;
    packet_is_whole_ = false;
    if (!header) {
        ++failed_since_good_;
        ++counts_.lost;
        count_pattern_errors(payload);
        return std::nullopt;
    }

    // Frames that never came show as a gap in the numbers, less those that came and failed.
    const uint32_t gap = expected_ ? header->sequence - *expected_ : 0;
    const bool went_back = gap > INT32_MAX;
    const bool follows = expected_ && gap == 0 && header->previous == seal_;
    restarted_ |= went_back || (gap == 0 && !follows);
    if (!went_back && gap > failed_since_good_) {
        counts_.lost += gap - failed_since_good_;
    }
    ++counts_.good;
    failed_since_good_ = 0;
    expected_ = header->sequence + 1;
    seal_ = air::seal(frame, capacity_);
    in_test_ = (header->flags & air::kTestPattern) != 0;
    if (!in_test_) {
        count_data(*header);
    } else if (header->length == capacity_) {
        count_pattern_errors(payload);
    }
    join(*header, payload, follows);
    return header;
}

void Reassembler::count_data(const air::Header& header) {
    restarts_ += restarted_ && has_data_ ? 1 : 0;
    has_data_ = true;
    counts_.bytes += header.length;
    const bool ends_stream = (header.flags & (air::kLast | air::kPacket)) == air::kLast;
    if (ends_stream && restarts_ == 0) {
        counts_.stream_length = static_cast<int64_t>(header.sequence * capacity_ + header.length);
    }
    // Whatever follows the end of a stream belongs to another.
    restarted_ = ends_stream;
}

void Reassembler::count_pattern_errors(const uint8_t* payload) {
    size_t errors = 0;
    for (size_t i = 0; i < capacity_; ++i) {
        errors += std::bitset<8>(payload[i] ^ pattern_[i]).count();
    }
    // On a link too poor for any good frame, a close likeness shows that this is a test.
    constexpr size_t kTellingBytes = 32;
    in_test_ |= counts_.good == 0 && capacity_ >= kTellingBytes && errors < 8 * capacity_ / 4;
    if (in_test_) {
        counts_.pattern_bits += 8 * capacity_;
        counts_.pattern_errors += errors;
    }
}

void Reassembler::join(const air::Header& header, const uint8_t* payload, bool follows) {
    const bool first = (header.flags & air::kFirst) != 0;
    if (first) {
        packet_.clear();
    }
    packet_is_open_ = (header.flags & air::kPacket) != 0 &&
                      (first || (packet_is_open_ && follows)) &&
                      packet_.size() + header.length <= air::kMaxPacketBytes;
    if (!packet_is_open_) {
        return;
    }
    packet_.insert(packet_.end(), payload, payload + header.length);
    if ((header.flags & air::kLast) != 0) {
        packet_is_open_ = false;
        packet_is_whole_ = true;
        ++counts_.packets;
    }
}

} // namespace gr::bmpgmdd
