#pragma once

#include "link/packet_queue.h"

namespace gr::bmpgmdd {

// Decides when the queued packets become frames, and which frames form a burst.
//
// A frame that is made early is sent half empty, and delays the packets that follow it. So no frame
// is begun until the previous frame has reached the transmitter's output.
//
// Each packet is a separate burst until several packets have found the link busy. The idle symbols
// between bursts would then keep the queue long, so one burst takes all the queued packets. If that
// is not enough, the next burst stays open for as long as any packet is queued.
//
// A reserved burst is a burst whose packets, and so whose length, are fixed at its start. An open
// burst has no known length.
class BurstPlanner {
public:
    // Enables pacing by `note_sent`. Without pacing, the planner has no feedback from the output,
    // and the packets of each frame form a separate burst.
    void pace() { is_paced_ = true; }
    bool is_paced() const { return is_paced_; }

    void restart();

    // Records that a frame has reached the output, and whether the sinks allow an open burst.
    void note_sent(bool may_stay_open);

    // Returns whether to make a frame now. `is_air_free` says that nearly all of the signal made so
    // far has been sent. `is_closing` says that no more packets will arrive.
    bool is_due(const PacketQueue& queue, bool is_air_free, bool is_closing);

    // Returns whether a burst of known length is in progress.
    bool is_in_reserved_burst() const { return left_ > 0; }

    // Call `begin_frame` before taking a frame from the queue, and `ends_burst` afterwards. If the
    // frame starts a reserved burst, `begin_frame` returns that burst's frames. A reserved burst
    // accepts no further packet once it has `most_frames` frames.
    BurstFrames begin_frame(PacketQueue& queue, uint64_t most_frames);
    bool ends_burst(const PacketQueue& queue);

private:
    bool is_paced_ = false;
    uint64_t under_way_ = 0;
    uint64_t left_ = 0; // the remaining frames of a reserved burst
    bool may_stay_open_ = false;
    bool is_open_ = false;
    bool has_waited_ = false; // whether the packets of the next burst found the link busy
    int load_ = 0;            // rises with each burst that waited, and falls with any other
};

} // namespace gr::bmpgmdd
