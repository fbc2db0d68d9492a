#pragma once

#include "link/frame.h"

#include <cstdint>
#include <deque>
#include <map>

namespace gr::bmpgmdd {

// For each size of payload in bytes, the number of a burst's frames that have it.
using BurstFrames = std::map<size_t, uint64_t>;

// Packets that wait to be sent, and how they go into frames.
class PacketQueue {
public:
    struct Packet {
        std::vector<uint8_t> bytes;
        bool stands_alone; // and so shares neither a frame nor a burst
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

    // Returns false, and leaves the packet out, if 64 MiB are waiting already.
    bool push(Packet packet);

    bool empty() const { return packets_.empty(); }
    bool next_stands_alone() const { return !empty() && packets_.front().stands_alone; }
    uint64_t packets_sent() const { return number_; }

    // Whether the packets that can share a burst with the first one need more than one frame.
    bool overflows_a_frame() const;

    // Makes a burst of those packets, and takes no further one once it has `most` frames. Packets
    // that arrive later stay out of its frames, so their sizes remain as they are returned.
    BurstFrames reserve_burst(uint64_t most);

    // The next frame's payload: a part of one packet, or all the small ones that fit.
    Piece pop();

    // Gives up a packet that is partly sent, and any reserved burst. Returns whether there was
    // such a packet.
    bool drop_unfinished();

    // Gives up the first packets while they arrived before that time, and returns their number.
    // It stops at a packet that is partly sent, is reserved, or stands alone.
    uint64_t drop_arrivals_before(double seconds);

private:
    // How many packets from the `first` on go into the frame that it starts.
    size_t sharing_from(size_t first) const;
    // Adds the frames of a burst to `frames`, and returns the number of its packets.
    size_t plan_burst(uint64_t most, BurstFrames& frames) const;
    void remove_first();
    void finish_packet();

    size_t capacity_;
    bool may_share_;
    std::deque<Packet> packets_;
    size_t bytes_ = 0;
    size_t sent_ = 0;     // of the first packet
    size_t reserved_ = 0; // the first packets, which belong to a burst of known length
    uint64_t number_ = 0;
};

} // namespace gr::bmpgmdd
