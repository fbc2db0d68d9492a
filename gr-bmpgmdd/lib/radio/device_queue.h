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
// there.
class DeviceQueue {
public:
    // `buffer` is what the driver sends at a time. With a rate of 0, the worst is assumed.
    DeviceQueue(double sample_rate, size_t buffer) : rate_(sample_rate), buffer_(buffer) {}

    // `continues` is whether the samples were to follow the last ones without a gap.
    void write(size_t samples, double seconds, bool continues);

    // Whether the signal is on the air, now that this much silence has been written after it.
    bool is_flushed_by(uint64_t silence) const;

    // How often the queue ran dry inside a burst.
    uint64_t underflows() const { return underflows_; }

private:
    double rate_;
    size_t buffer_;
    double written_at_ = 0;
    double backlog_ = 0;
    double largest_backlog_ = 0;
    double grown_to_ = 0; // the backlog when it last rose by much, and the time of that
    double grown_at_ = 0;
    double dry_seconds_ = 0;
    uint64_t underflows_ = 0;
};

} // namespace gr::bmpgmdd
