#include "blocks/devices/downstream.h"

#include "blocks/devices/soapy_sink.h"
#include "blocks/stream_block.h"
#include "simd/matrix.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <cmath>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

// The idle symbols that end a burst cover what a resampler or a short filter holds back.
constexpr double kHarmlessSamples = 256;

// libiio hands the kernel up to this many buffers, which are dropped with the block.
constexpr size_t kIioQueuedBuffers = 4;

bool is_iio_sink(const gr::block& sink) {
    return sink.name() == "fmcomms2_sink" || sink.name() == "device_sink";
}

// The fewest input items that the scheduler runs the block on.
double least_input(const gr::block& block) {
    return (block.output_multiple_set() ? block.output_multiple() : 1) / block.relative_rate();
}

} // namespace

Downstream::Downstream(const gr::block& transmitter) { follow(transmitter, {}); }

size_t Downstream::padding_after(uint64_t samples) const {
    return !buffers_.empty() && buffers_are_in_step_
               ? simd::padded(samples, buffers_.front()) - samples
               : std::accumulate(buffers_.begin(), buffers_.end(), size_t{0});
}

// Returns whether the block's output leads to a sink. A receiver is none: it takes any remainder.
bool Downstream::follow(const gr::block& block, Path path) {
    bool has_sink = false;
    for (int port = 0; port < block.detail()->noutputs(); ++port) {
        const gr::buffer_sptr buffer = block.detail()->output(port);
        for (size_t i = 0; i < buffer->nreaders(); ++i) {
            const gr::block_sptr next = buffer->reader(i)->link();
            if (dynamic_cast<const StreamBlock*>(next.get()) != nullptr) {
                continue;
            }
            const double rate = next->relative_rate();
            if (next->detail()->sink_p()) {
                add_sink(*next, path);
                has_sink = true;
            } else if (follow(*next, {path.ratio * rate,
                                      path.keeps_count && next->fixed_rate() && rate == 1})) {
                if (const double held = least_input(*next) / path.ratio; held > kHarmlessSamples) {
                    add_buffer(held, path.keeps_count);
                }
                has_sink = true;
            }
        }
    }
    return has_sink;
}

void Downstream::add_sink(gr::block& sink, Path path) {
    const bool is_soapy = is_soapy_sink(sink);
    // As it starts, gr-soapy limits its work to the driver's buffer.
    const double items = is_soapy ? sink.max_noutput_items() : least_input(sink);
    const double samples = std::ceil(items / path.ratio);
    if (items > 1) {
        add_buffer(samples, path.keeps_count);
    }
    if (is_soapy) {
        clear_burst_count(sink);
        queue = queue.value_or(DeviceQueue(sample_rate_of(sink), items, path.ratio));
    } else if (is_iio_sink(sink)) {
        closing_silence_ =
            std::max(closing_silence_, kIioQueuedBuffers * static_cast<size_t>(samples));
    }
}

void Downstream::add_buffer(double samples, bool keeps_count) {
    buffers_.push_back(static_cast<size_t>(std::ceil(samples)));
    buffers_are_in_step_ &= keeps_count && buffers_.back() == buffers_.front();
}

} // namespace gr::bmpgmdd
