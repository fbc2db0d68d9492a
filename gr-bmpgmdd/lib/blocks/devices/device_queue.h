#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// Estimates the fill level of the queue between a transmitter and the antenna, which no driver
// reports.
//
// A device discards its queue when it is closed, so silence must push the signal through first. The
// backlog is the number of samples written, minus the number that can have been sent in real time.
// Writing silence as fast as the sink accepts it fills the queue, so the largest backlog is the
// queue's length. Once the sink has accepted that much silence, the signal has been sent. This
// method needs no information from the driver, and a device that has stopped working never reaches
// that point. If the queue is too deep to fill, the transmitter waits for the time that the backlog
// takes to send.
class DeviceQueue {
public:
    enum class Need { kSilence, kTime, kNothing };

    // `sample_rate` is the device's rate, or 0 if the rate is not known. `buffer` is the number of
    // device samples that the driver sends at a time. `ratio` is the number of device samples per
    // sample written.
    DeviceQueue(double sample_rate, double buffer, double ratio);

    // Records a write at the time `seconds`. `continues` says whether the samples were meant to
    // follow the previous samples without a gap.
    void write(size_t samples, double seconds, bool continues);

    // Returns what is still needed to transmit the signal, after `silence` samples have followed
    // it.
    Need need(uint64_t silence, double seconds) const;

    // Returns how often the queue became empty inside a burst.
    uint64_t underflows() const { return underflows_; }

private:
    double rate_;
    double buffer_;
    double most_silence_;
    double written_at_ = 0;
    double backlog_ = 0;
    double largest_backlog_ = 0;
    // The backlog at its last significant increase, and the time of that increase.
    double grown_to_ = 0;
    double grown_at_ = 0;
    double dry_seconds_ = 0;
    uint64_t underflows_ = 0;
};

} // namespace gr::bmpgmdd
