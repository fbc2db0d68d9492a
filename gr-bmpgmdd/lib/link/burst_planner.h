#pragma once

#include "link/packet_queue.h"

namespace gr::bmpgmdd {

// When the packets that wait become frames, and which of those make a burst.
//
// A frame that is made early goes out half empty, and makes later packets queue behind it. So none
// is begun until the one before has reached the transmitter's output. Each packet is a burst, until
// the link has been busy for a few of them. The idle symbols between bursts would then keep the
// queue long, so one burst takes all that wait, and if that is not enough, the next stays open for
// as long as any do.
class BurstPlanner {
public:
    // Unless it is paced, it hears nothing of the output, and each frame's packets are a burst.
    void pace() { is_paced_ = true; }
    bool is_paced() const { return is_paced_; }

    void restart();

    // A frame has reached the output, which also says whether a burst may stay open.
    void note_sent(bool may_stay_open);

    // Returns whether to make a frame now. `is_air_free` says that the signal which has been made
    // is nearly all sent, and `in_a_hurry` says that no more packets will come.
    bool is_due(const PacketQueue& queue, bool is_air_free, bool in_a_hurry);

    // Whether a burst of known length is under way.
    bool is_in_reserved_burst() const { return left_ > 0; }

    // Call these before and after taking that frame from the queue. If the frame starts a burst of
    // known length, the first returns that burst's frames. Such a burst takes no further packet
    // once it has `most_frames`.
    BurstFrames begin_frame(PacketQueue& queue, uint64_t most_frames);
    bool ends_burst(const PacketQueue& queue);

private:
    bool is_paced_ = false;
    uint64_t under_way_ = 0;
    uint64_t left_ = 0; // of a burst whose length is known
    bool may_stay_open_ = false;
    bool is_open_ = false;
    bool has_waited_ = false; // whether the packets of the next burst found the link busy
    int load_ = 0;            // rises with each such burst, and falls with any other
};

} // namespace gr::bmpgmdd
