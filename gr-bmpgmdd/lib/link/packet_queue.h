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
        uint64_t frames; // that its packet takes
    };

    PacketQueue(size_t capacity, bool may_share) : capacity_(capacity), may_share_(may_share) {}

    // Returns false, and leaves the packet out, if 64 MiB are waiting already.
    bool push(std::vector<uint8_t> packet);

    bool empty() const { return packets_.empty(); }

    // The next frame's payload: a part of one packet, or all the small ones that fit.
    Piece pop();

    // Gives up a packet that is partly sent, and returns whether there was one.
    bool drop_unfinished();

private:
    void pop_packet();

    size_t capacity_;
    bool may_share_;
    std::deque<std::vector<uint8_t>> packets_;
    size_t bytes_ = 0;
    size_t sent_ = 0; // of the first packet
    uint64_t number_ = 0;
};

} // namespace gr::bmpgmdd
