#include "link/packet_queue.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostBytes = size_t{64} << 20;
constexpr size_t kOverhead = 64; // of a packet in memory

} // namespace

bool PacketQueue::push(std::vector<uint8_t> packet) {
    if (bytes_ >= kMostBytes) {
        return false;
    }
    bytes_ += packet.size() + kOverhead;
    packets_.push_back(std::move(packet));
    return true;
}

PacketQueue::Piece PacketQueue::pop() {
    size_t sharing = 0;
    for (size_t used = 0; may_share_ && sent_ == 0 && sharing < packets_.size(); ++sharing) {
        used += link::kPacketLengthBytes + packets_[sharing].size();
        if (used > capacity_ || packets_[sharing].size() > UINT16_MAX) {
            break;
        }
    }
    if (sharing > 1) {
        Piece piece{{}, link::kPacket | link::kShared | link::kFirst | link::kLast, number_, 1};
        for (; sharing > 0; --sharing, pop_packet()) {
            const std::vector<uint8_t>& packet = packets_.front();
            piece.payload.push_back(static_cast<uint8_t>(packet.size() >> 8));
            piece.payload.push_back(static_cast<uint8_t>(packet.size()));
            piece.payload.insert(piece.payload.end(), packet.begin(), packet.end());
        }
        return piece;
    }

    const std::vector<uint8_t>& packet = packets_.front();
    const size_t end = std::min(sent_ + capacity_, packet.size());
    Piece piece{{packet.data() + sent_, packet.data() + end},
                static_cast<uint8_t>(link::kPacket | (sent_ == 0 ? link::kFirst : 0) |
                                     (end == packet.size() ? link::kLast : 0)),
                number_,
                (packet.size() + capacity_ - 1) / capacity_};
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
    bytes_ -= packets_.front().size() + kOverhead;
    packets_.pop_front();
    sent_ = 0;
    ++number_;
}

} // namespace gr::bmpgmdd
