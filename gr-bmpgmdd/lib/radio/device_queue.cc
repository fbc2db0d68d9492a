#include "radio/device_queue.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

// LimeSuite's, the longest known. It bounds the silence for a sink that is faster than real time.
constexpr double kLongestQueue = 1 << 22;

// The queue is full once the backlog has risen by no more than its jitter for this long.
constexpr double kSteadySeconds = 0.15;
constexpr double kJitterSamples = 1 << 16;

// What never shows as backlog: libhackrf starts with four buffers of its own zeros under way and
// one in hand, and any device takes a moment to start.
constexpr double kHiddenBuffers = 5;
constexpr double kStartSeconds = 0.1;

// A device's slow clock and the scheduler's jitter make the queue look dry for moments. So dry time
// is summed, less this share of all time, and is an underflow once it comes to this much.
constexpr double kClockError = 1e-3;
constexpr double kUnderflowSeconds = 0.02;

} // namespace

void DeviceQueue::write(size_t samples, double seconds, bool continues) {
    const double elapsed = seconds - written_at_;
    written_at_ = seconds;
    backlog_ -= rate_ * elapsed;
    if (continues) {
        const double dry = backlog_ < 0 ? -backlog_ / rate_ : 0;
        dry_seconds_ = std::max(0.0, dry_seconds_ + dry - kClockError * elapsed);
        if (dry_seconds_ > kUnderflowSeconds) {
            ++underflows_;
            dry_seconds_ = 0;
        }
    }
    backlog_ = std::max(0.0, backlog_) + static_cast<double>(samples);
    largest_backlog_ = std::max(largest_backlog_, backlog_);
    if (backlog_ > grown_to_ + kJitterSamples + static_cast<double>(buffer_)) {
        grown_to_ = backlog_;
        grown_at_ = seconds;
    }
}

bool DeviceQueue::is_flushed_by(uint64_t silence) const {
    const bool is_full = written_at_ - grown_at_ > kSteadySeconds;
    const double queue = is_full ? std::min(largest_backlog_, kLongestQueue) : kLongestQueue;
    return static_cast<double>(silence) >=
           queue + kHiddenBuffers * static_cast<double>(buffer_) + kStartSeconds * rate_;
}

} // namespace gr::bmpgmdd
