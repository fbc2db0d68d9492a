#pragma once

#include "link/frame.h"

#include <cstdint>
#include <deque>

namespace gr::bmpgmdd {

// Packets that wait to be sent, and how they go into frames.
class PacketQueue {
public:
    struct Piece {
        std::vector<uint8_t> payload;
        uint8_t flags;
        uint64_t number; // of its first packet
    };

    PacketQueue(size_t capacity, bool may_share) : capacity_(capacity), may_share_(may_share) {}

    // A packet that stands alone shares neither a frame nor a burst. Returns false, and leaves the
    // packet out, if 64 MiB are waiting already.
    bool push(std::vector<uint8_t> packet, bool stands_alone);

    bool empty() const { return packets_.empty(); }
    bool next_stands_alone() const { return !empty() && packets_.front().stands_alone; }

    // The frames that the first packet takes.
    uint64_t frames_of_next() const;

    // Those of the packets that can share a burst with it, counted no further than `most`.
    uint64_t frames_of_burst(uint64_t most) const;

    // The next frame's payload: a part of one packet, or all the small ones that fit.
    Piece pop();

    // Gives up a packet that is partly sent, and returns whether there was one.
    bool drop_unfinished();

private:
    struct Packet {
        std::vector<uint8_t> bytes;
        bool stands_alone;
    };

    // How many packets from the `first` on go into the frame that it starts.
    size_t sharing_from(size_t first) const;
    uint64_t frames_of(size_t packet) const;
    void pop_packet();

    size_t capacity_;
    bool may_share_;
    std::deque<Packet> packets_;
    size_t bytes_ = 0;
    size_t sent_ = 0; // of the first packet
    uint64_t number_ = 0;
};

} // namespace gr::bmpgmdd
