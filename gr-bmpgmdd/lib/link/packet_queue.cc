#include "link/packet_queue.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostBytes = size_t{64} << 20;
constexpr size_t kOverhead = 64; // of a packet in memory

} // namespace

bool PacketQueue::push(std::vector<uint8_t> packet, bool stands_alone) {
    if (bytes_ >= kMostBytes) {
        return false;
    }
    bytes_ += packet.size() + kOverhead;
    packets_.push_back({std::move(packet), stands_alone});
    return true;
}

size_t PacketQueue::sharing_from(size_t first) const {
    size_t end = first;
    for (size_t used = 0; may_share_ && end < packets_.size(); ++end) {
        const Packet& packet = packets_[end];
        used += link::kPacketLengthBytes + packet.bytes.size();
        if (used > capacity_ || packet.bytes.size() > UINT16_MAX || packet.stands_alone) {
            break;
        }
    }
    return std::max<size_t>(1, end - first);
}

uint64_t PacketQueue::frames_of(size_t packet) const {
    return (packets_[packet].bytes.size() - (packet == 0 ? sent_ : 0) + capacity_ - 1) / capacity_;
}

uint64_t PacketQueue::frames_of_next() const { return frames_of(0); }

uint64_t PacketQueue::frames_of_burst(uint64_t most) const {
    if (next_stands_alone()) {
        return frames_of(0);
    }
    uint64_t frames = 0;
    for (size_t i = 0; i < packets_.size() && !packets_[i].stands_alone && frames < most;
         i += sharing_from(i)) {
        frames += frames_of(i);
    }
    return frames;
}

PacketQueue::Piece PacketQueue::pop() {
    size_t sharing = sharing_from(0);
    if (sharing > 1) {
        Piece piece{{}, link::kPacket | link::kShared | link::kFirst | link::kLast, number_};
        for (; sharing > 0; --sharing, pop_packet()) {
            const std::vector<uint8_t>& packet = packets_.front().bytes;
            piece.payload.push_back(static_cast<uint8_t>(packet.size() >> 8));
            piece.payload.push_back(static_cast<uint8_t>(packet.size()));
            piece.payload.insert(piece.payload.end(), packet.begin(), packet.end());
        }
        return piece;
    }

    const std::vector<uint8_t>& packet = packets_.front().bytes;
    const size_t end = std::min(sent_ + capacity_, packet.size());
    Piece piece{{packet.data() + sent_, packet.data() + end},
                static_cast<uint8_t>(link::kPacket | (sent_ == 0 ? link::kFirst : 0) |
                                     (end == packet.size() ? link::kLast : 0)),
                number_};
    sent_ = end;
    if (end == packet.size()) {
        pop_packet();
    }
    return piece;
}

bool PacketQueue::drop_unfinished() {
    const bool is_unfinished = sent_ > 0;
    if (is_unfinished) {
        pop_packet();
    }
    return is_unfinished;
}

void PacketQueue::pop_packet() {
    bytes_ -= packets_.front().bytes.size() + kOverhead;
    packets_.pop_front();
    sent_ = 0;
    ++number_;
}

} // namespace gr::bmpgmdd
