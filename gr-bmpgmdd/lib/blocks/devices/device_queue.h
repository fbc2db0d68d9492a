#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// Follows the queue between a transmitter and the air, which no driver shows.
//
// A device drops its queue when it is closed, so silence must push the signal through first. The
// backlog is what was written less what real time has sent. Writing silence as fast as it is taken
// fills the queue, so the largest backlog is the queue's length, and once that much silence has
// been taken the signal is out. This needs no word from the driver, and a dead device never gets
// there. A queue that is too deep to fill is waited out by the clock.
class DeviceQueue {
public:
    enum class Need { kSilence, kTime, kNothing };

    // `sample_rate`, which is 0 if it is not known, and `buffer`, which the driver sends at a time,
    // are in the device's samples. It gets `ratio` of those for each that is written.
    DeviceQueue(double sample_rate, double buffer, double ratio);

    // `continues` is whether the samples were to follow the last ones without a gap.
    void write(size_t samples, double seconds, bool continues);

    // What it takes to get the signal on the air, now that this much silence has followed it.
    Need need(uint64_t silence, double seconds) const;

    // How often the queue ran dry inside a burst.
    uint64_t underflows() const { return underflows_; }

private:
    double rate_;
    double buffer_;
    double most_silence_;
    double written_at_ = 0;
    double backlog_ = 0;
    double largest_backlog_ = 0;
    double grown_to_ = 0; // the backlog when it last rose by much, and the time of that
    double grown_at_ = 0;
    double dry_seconds_ = 0;
    uint64_t underflows_ = 0;
};

} // namespace gr::bmpgmdd
