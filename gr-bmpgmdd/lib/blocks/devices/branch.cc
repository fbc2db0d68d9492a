#include "blocks/devices/branch.h"

#include "blocks/stream_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/tagged_stream_block.h>

#include <cmath>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

// The idle symbols at the end of a burst cover this many samples, which is what a resampler or a
// short filter holds back.
constexpr double kHarmlessSamples = 256;

// gr-osmosdr's HackRF sink sends only full buffers of this size, and has no output multiple.
constexpr double kHackRfBuffer = 131072;

// A burst is padded to a whole number of steps, so a step must be short compared with a burst. The
// rate of an arbitrary resampler is a fraction with far larger terms than this limit.
constexpr uint64_t kLongestStep = 4096;

// Returns the minimum number of input items with which the scheduler runs the block.
double least_input(const gr::block& block) {
    return (block.output_multiple_set() ? block.output_multiple() : 1) / block.relative_rate();
}

bool may_shift_tags(gr::block& block) {
    const auto policy = block.tag_propagation_policy();
    return policy == gr::block::TPP_DONT || policy == gr::block::TPP_CUSTOM ||
           block.sample_delay(0) > 0;
}

// Returns whether the block is designed for tagged streams, and so corrects the length tags itself.
bool sets_lengths_itself(const gr::block* block) {
    return dynamic_cast<const gr::tagged_stream_block*>(block) != nullptr ||
           block->name() == "tagged_stream_multiply_length" ||
           block->name().rfind("burst_shaper", 0) == 0;
}

void follow(const gr::block& block, std::vector<gr::block*>& between, std::vector<Branch>& found) {
    for (int port = 0; port < block.detail()->noutputs(); ++port) {
        const gr::buffer_sptr buffer = block.detail()->output(port);
        for (size_t i = 0; i < buffer->nreaders(); ++i) {
            const gr::block_sptr next = buffer->reader(i)->link();
            // This module's own blocks, such as a receiver, accept any number of samples, so they
            // need no padding.
            if (dynamic_cast<const StreamBlock*>(next.get()) != nullptr) {
                continue;
            }
            if (next->detail()->sink_p()) {
                found.emplace_back(between, *next);
            } else {
                between.push_back(next.get());
                follow(*next, between, found);
                between.pop_back();
            }
        }
    }
}

} // namespace

Branch::Branch(std::vector<gr::block*> between, gr::block& sink)
    : between_(std::move(between)), sink_(&sink), kind_(kind_of(sink)) {
    bool keeps_count = true; // whether every block so far outputs one item per input item
    const auto add_buffer = [&](double items) {
        buffers_.push_back(static_cast<uint64_t>(std::ceil(items / ratio_)));
        buffers_are_in_step_ &= keeps_count && buffers_.back() == buffers_.front();
    };
    for (const gr::block* block : between_) {
        if (least_input(*block) / ratio_ > kHarmlessSamples) {
            add_buffer(least_input(*block));
        }
        ratio_ *= block->relative_rate();
        keeps_count &= block->fixed_rate() && block->relative_rate() == 1;
    }
    if (sink_buffer() > 1) {
        add_buffer(sink_buffer());
    }
}

double Branch::sink_buffer() const {
    switch (kind_) {
    case SinkKind::kSoapy:
        // When gr-soapy starts, it limits each call of its work function to the driver's buffer
        // size.
        return sink_->max_noutput_items();
    case SinkKind::kOsmosdrHackRf:
        return kHackRfBuffer;
    default:
        return least_input(*sink_);
    }
}

uint64_t Branch::padding_after(uint64_t samples) const {
    if (!buffers_.empty() && buffers_are_in_step_) {
        return (buffers_.front() - samples % buffers_.front()) % buffers_.front();
    }
    return std::accumulate(buffers_.begin(), buffers_.end(), uint64_t{0});
}

std::optional<LengthScale> Branch::length_scale() const {
    if (std::any_of(between_.begin(), between_.end(), sets_lengths_itself)) {
        return LengthScale();
    }
    // GNU Radio rounds a tag's position after each block, so a step must be a whole number of items
    // after each block.
    LengthScale scale;
    for (gr::block* block : between_) {
        // A Soapy sink can be given an endless burst instead. A gr-uhd sink has no such fallback,
        // so the blocks' rates give the best available scale.
        if (kind_ == SinkKind::kSoapy && may_shift_tags(*block)) {
            return std::nullopt;
        }
        const double rate = block->relative_rate();
        uint64_t steps = 1;
        const auto items = [&] { return static_cast<double>(steps * scale.items) * rate; };
        while (std::abs(items() - std::round(items())) > 1e-14 * items()) {
            if (++steps * scale.step > kLongestStep) {
                return std::nullopt;
            }
        }
        scale = {steps * scale.step, static_cast<uint64_t>(std::llround(items()))};
    }
    return scale;
}

std::vector<Branch> branches_of(const gr::block& transmitter) {
    std::vector<gr::block*> between;
    std::vector<Branch> branches;
    follow(transmitter, between, branches);
    const bool has_device = std::any_of(branches.begin(), branches.end(),
                                        [](const Branch& one) { return is_device(one.kind()); });
    const auto is_monitor = [&](const Branch& one) {
        return has_device ? !is_device(one.kind()) : one.kind() == SinkKind::kNull;
    };
    branches.erase(std::remove_if(branches.begin(), branches.end(), is_monitor), branches.end());
    return branches;
}

} // namespace gr::bmpgmdd
