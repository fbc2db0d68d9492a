#include "radio/reassembler.h"

#include <bitset>

namespace gr::bmpgmdd {

Reassembler::Reassembler(size_t capacity)
    : capacity_(capacity), pattern_(air::test_pattern(capacity)) {}

std::optional<air::Header> Reassembler::accept(const uint8_t* frame) {
    std::optional<air::Header> header = air::read_frame(frame, capacity_);
    const uint8_t* payload = frame + air::kHeaderBytes;
    packets_.clear();
    if (!header) {
        ++failed_since_good_;
        ++counts_.lost;
        count_pattern_errors(payload);
        return std::nullopt;
    }

    // Frames that never came show as a gap in the numbers, less those that came and failed.
    const bool continues = place(*header);
    const uint32_t gap = continues && last_ ? header->sequence - last_->sequence - 1 : 0;
    counts_.lost += gap - std::min<uint64_t>(gap, failed_since_good_);
    ++counts_.good;
    failed_since_good_ = 0;
    if (!continues) {
        restarted_ = true;
        next_packet_.reset();
    }
    last_ = header;
    seal_ = air::seal(frame, capacity_);
    in_test_ = (header->flags & air::kTestPattern) != 0;
    if (!in_test_) {
        count_data(*header);
    } else if (header->length == capacity_) {
        count_pattern_errors(payload);
    }
    join(*header, payload, continues && gap == 0);
    return header;
}

bool Reassembler::place(air::Header& header) const {
    const bool is_packet = (header.flags & air::kPacket) != 0;
    const bool same_version = last_ && last_->version == header.version;
    if (header.version == 1) {
        header.offset = header.sequence * capacity_;
        const uint32_t gap = same_version ? header.sequence - last_->sequence - 1 : UINT32_MAX;
        return gap == 0 ? header.previous == seal_ : gap <= INT32_MAX;
    }
    const uint64_t next_offset = !last_ ? 0 : last_->offset + (is_packet ? 0 : last_->length);
    const bool continues = same_version && last_->identity == header.identity &&
                           header.offset >= next_offset &&
                           (is_packet || (last_->flags & air::kLast) == 0);
    // No frame holds more than the capacity, so the offset says the least that the number can be.
    const uint64_t bytes_between = is_packet ? 0 : header.offset - (continues ? next_offset : 0);
    const auto least =
        static_cast<uint32_t>((continues ? last_->sequence + 1 : 0) + bytes_between / capacity_);
    const auto beyond = static_cast<uint16_t>(header.sequence - least);
    // A packet's frame that comes again would seem to be a whole cycle later.
    const bool went_back =
        continues && is_packet && header.offset == next_offset && beyond > INT16_MAX;
    header.sequence = went_back ? header.sequence : least + beyond;
    return continues && !went_back;
}

void Reassembler::count_data(const air::Header& header) {
    restarts_ += restarted_ && first_data_ ? 1 : 0;
    first_data_ = first_data_.value_or(header);
    const bool is_of_first =
        header.version == 1 ? restarts_ == 0
                            : first_data_->version == 2 && first_data_->identity == header.identity;
    counts_.bytes += (header.flags & air::kShared) != 0 ? 0 : header.length;
    const bool ends_stream = (header.flags & (air::kLast | air::kPacket)) == air::kLast;
    if (ends_stream && is_of_first) {
        counts_.stream_length = static_cast<int64_t>(header.offset + header.length);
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
    if ((header.flags & air::kShared) != 0) {
        packet_is_open_ = false;
        split(header, payload);
        return;
    }
    const bool first = (header.flags & air::kFirst) != 0;
    if (first) {
        open_packet_.clear();
    }
    packet_is_open_ = (header.flags & air::kPacket) != 0 &&
                      (first || (packet_is_open_ && follows)) &&
                      open_packet_.size() + header.length <= air::kMaxPacketBytes;
    if (!packet_is_open_) {
        return;
    }
    open_packet_.insert(open_packet_.end(), payload, payload + header.length);
    if ((header.flags & air::kLast) != 0) {
        packet_is_open_ = false;
        deliver(header, header.offset, std::move(open_packet_));
    }
}

void Reassembler::split(const air::Header& header, const uint8_t* payload) {
    for (size_t at = air::kPacketLengthBytes; at < header.length; at += air::kPacketLengthBytes) {
        const size_t length = payload[at - 2] << 8 | payload[at - 1];
        if (length == 0 || length > header.length - at) {
            return;
        }
        deliver(header, header.offset + packets_.size(), {payload + at, payload + at + length});
        counts_.bytes += length;
        at += length;
    }
}

void Reassembler::deliver(const air::Header& header, uint64_t number, Packet packet) {
    if (header.version == 2) {
        counts_.packets_lost += number - std::min(number, next_packet_.value_or(number));
        next_packet_ = number + 1;
    }
    ++counts_.packets;
    packets_.push_back(std::move(packet));
}

} // namespace gr::bmpgmdd
