#pragma once

#include <algorithm>
#include <cstddef>

namespace gr::bmpgmdd {

// Limits how long a packet waits to be transmitted. All times are in seconds.
//
// The buffers and the driver after a transmitter form a queue of unknown length. So this clock adds
// up the air time of the frames that have been made, and predicts when the next frame can start.
class AirClock {
public:
    AirClock(double symbol_rate, double max_delay)
        : symbol_seconds_((1 - kClockError) / symbol_rate), max_delay_(max_delay) {}

    void add(size_t symbols, double now) {
        free_at_ = std::max(free_at_, now) + static_cast<double>(symbols) * symbol_seconds_;
    }

    // Returns whether it is time to make the next frame. Until then, the packets stay in the queue,
    // where they can still be combined into one frame.
    bool is_nearly_free(double now) const {
        return free_at_ - now <= std::min(kHeadStart, max_delay_ / 2);
    }

    // A packet that arrived before this time would wait too long for the next frame.
    double earliest_arrival(double now) const { return std::max(free_at_, now) - max_delay_; }

private:
    // A device's clock may be fast by this fraction, and the device must not run out of samples.
    static constexpr double kClockError = 2e-4;
    // A driver can hold back this many seconds of signal until its buffer is full.
    static constexpr double kHeadStart = 0.15;

    double symbol_seconds_;
    double max_delay_;
    double free_at_ = 0;
};

} // namespace gr::bmpgmdd
