#pragma once

#include "link/frame.h"

#include <cstdint>
#include <deque>
#include <map>

namespace gr::bmpgmdd {

// Maps each payload size in bytes to the number of frames in a burst that have that size.
using BurstFrames = std::map<size_t, uint64_t>;

// Holds the packets that are waiting to be sent, and divides them into frames.
class PacketQueue {
public:
    struct Packet {
        std::vector<uint8_t> bytes;
        bool stands_alone; // whether it must share neither a frame nor a burst
        double arrival;    // in seconds
    };

    struct Piece {
        std::vector<uint8_t> payload;
        uint8_t flags;
        uint64_t number; // of its first packet
    };

    PacketQueue(size_t capacity, bool may_share) : capacity_(capacity), may_share_(may_share) {}

    // The capacity can change between any two frames, except inside a reserved burst.
    void set_capacity(size_t capacity) { capacity_ = capacity; }

    // Returns false, and drops the packet, if 64 MiB are already queued.
    bool push(Packet packet);

    bool empty() const { return packets_.empty(); }
    bool next_stands_alone() const { return !empty() && packets_.front().stands_alone; }
    uint64_t packets_sent() const { return number_; }

    // Returns whether the packets that can share a burst with the first packet need more than one
    // frame.
    bool overflows_a_frame() const;

    // Reserves a burst of the packets that can share a burst with the first packet. The burst
    // accepts no further packet once it has `most` frames. Packets that arrive later stay out of
    // the burst's frames, so the returned sizes remain valid.
    BurstFrames reserve_burst(uint64_t most);

    // Returns the payload of the next frame, which is either one packet or a part of it, or all the
    // small packets that fit.
    Piece pop();

    // Drops a partly sent packet, and cancels any reserved burst. Returns whether a packet was
    // dropped.
    bool drop_unfinished();

    // Drops the packets at the front of the queue that arrived before the given time, and returns
    // their number. Dropping stops at a packet that is partly sent, is reserved, or stands alone.
    uint64_t drop_arrivals_before(double seconds);

private:
    // Returns how many packets go into the frame that starts with packet `first`.
    size_t sharing_from(size_t first) const;
    // Adds the frames of a burst to `frames`, and returns the number of its packets.
    size_t plan_burst(uint64_t most, BurstFrames& frames) const;
    void remove_first();
    void finish_packet();

    size_t capacity_;
    bool may_share_;
    std::deque<Packet> packets_;
    size_t bytes_ = 0;
    size_t sent_ = 0;     // the bytes of the first packet that have been sent
    size_t reserved_ = 0; // how many packets at the front belong to a reserved burst
    uint64_t number_ = 0;
};

} // namespace gr::bmpgmdd
