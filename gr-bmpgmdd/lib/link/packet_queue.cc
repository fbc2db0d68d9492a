#include "link/packet_queue.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostBytes = size_t{64} << 20;
constexpr size_t kOverhead = 64; // bytes of memory per packet

} // namespace

bool PacketQueue::push(Packet packet) {
    if (bytes_ >= kMostBytes) {
        return false;
    }
    bytes_ += packet.bytes.size() + kOverhead;
    packets_.push_back(std::move(packet));
    return true;
}

size_t PacketQueue::sharing_from(size_t first) const {
    const size_t available = reserved_ > 0 ? reserved_ : packets_.size();
    const bool may_share = may_share_ && (first > 0 || sent_ == 0);
    size_t end = first;
    for (size_t used = 0; may_share && end < available; ++end) {
        const Packet& packet = packets_[end];
        used += link::kPacketLengthBytes + packet.bytes.size();
        // In a shared frame, the length of a packet must be from 1 to 65,535 bytes.
        const bool has_length = !packet.bytes.empty() && packet.bytes.size() <= UINT16_MAX;
        if (used > capacity_ || !has_length || packet.stands_alone) {
            break;
        }
    }
    return std::max<size_t>(1, end - first);
}

size_t PacketQueue::plan_burst(uint64_t most, BurstFrames& frames) const {
    size_t end = 0;
    uint64_t planned = 0;
    const auto add = [&](size_t payload, uint64_t count) {
        frames[payload] += count;
        planned += count;
    };
    do {
        const size_t first = end;
        end += sharing_from(first);
        size_t bytes = 0;
        for (size_t i = first; i < end; ++i) {
            bytes += packets_[i].bytes.size() + (end - first > 1 ? link::kPacketLengthBytes : 0);
        }
        bytes -= first == 0 ? sent_ : 0;
        const size_t full_frames = bytes == 0 ? 0 : (bytes - 1) / capacity_;
        if (full_frames > 0) {
            add(capacity_, full_frames);
        }
        add(bytes - full_frames * capacity_, 1);
    } while (!next_stands_alone() && end < packets_.size() && !packets_[end].stands_alone &&
             planned < most);
    return end;
}

bool PacketQueue::overflows_a_frame() const {
    BurstFrames frames;
    plan_burst(2, frames);
    return frames.size() > 1 || frames.begin()->second > 1;
}

BurstFrames PacketQueue::reserve_burst(uint64_t most) {
    BurstFrames frames;
    reserved_ = plan_burst(most, frames);
    return frames;
}

PacketQueue::Piece PacketQueue::pop() {
    size_t sharing = sharing_from(0);
    if (sharing > 1) {
        Piece piece{{}, link::kPacket | link::kShared | link::kFirst | link::kLast, number_};
        for (; sharing > 0; --sharing, finish_packet()) {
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
        finish_packet();
    }
    return piece;
}

bool PacketQueue::drop_unfinished() {
    const bool is_unfinished = sent_ > 0;
    if (is_unfinished) {
        finish_packet();
    }
    reserved_ = 0;
    return is_unfinished;
}

uint64_t PacketQueue::drop_arrivals_before(double seconds) {
    uint64_t dropped = 0;
    for (; sent_ == 0 && reserved_ == 0 && !empty() && !next_stands_alone() &&
           packets_.front().arrival < seconds;
         ++dropped) {
        remove_first();
    }
    return dropped;
}

void PacketQueue::remove_first() {
    bytes_ -= packets_.front().bytes.size() + kOverhead;
    packets_.pop_front();
}

void PacketQueue::finish_packet() {
    remove_first();
    sent_ = 0;
    reserved_ -= reserved_ > 0 ? 1 : 0;
    ++number_;
}

} // namespace gr::bmpgmdd
