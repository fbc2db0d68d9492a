#include "blocks/devices/device_queue.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

// The queue of a sink that is faster than real time never fills, so the silence needs a limit, in
// samples. The deepest known queue, which is SoapyRemote's, is well within this limit.
constexpr double kMostSilence = 1 << 25;

// The queue is full once the backlog has risen by no more than its jitter for this long.
constexpr double kSteadySeconds = 0.15;
constexpr double kJitterSamples = 1 << 16;

// Two delays never appear in the backlog. libhackrf starts with four buffers of its own zeros in
// transit and holds a fifth buffer, and every device takes a moment to start.
constexpr double kHiddenBuffers = 5;
constexpr double kStartSeconds = 0.1;

// A device's slow clock and the scheduler's jitter make the queue appear empty for short periods.
// So these periods are summed, minus the fraction kClockError of the elapsed time. An underflow is
// counted when the sum reaches kUnderflowSeconds.
constexpr double kClockError = 1e-3;
constexpr double kUnderflowSeconds = 0.02;

} // namespace

DeviceQueue::DeviceQueue(double sample_rate, double buffer, double ratio)
    : rate_(sample_rate / ratio), buffer_(buffer / ratio), most_silence_(kMostSilence / ratio) {}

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
    if (backlog_ > grown_to_ + kJitterSamples + buffer_) {
        grown_to_ = backlog_;
        grown_at_ = seconds;
    }
}

DeviceQueue::Need DeviceQueue::need(uint64_t silence, double seconds) const {
    const auto written = static_cast<double>(silence);
    const double left =
        largest_backlog_ + kHiddenBuffers * buffer_ + kStartSeconds * rate_ - written;
    if (written >= most_silence_) {
        return rate_ > 0 && rate_ * (seconds - written_at_) < left ? Need::kTime : Need::kNothing;
    }
    const bool is_full = written_at_ - grown_at_ > kSteadySeconds;
    return is_full && left <= 0 ? Need::kNothing : Need::kSilence;
}

} // namespace gr::bmpgmdd
