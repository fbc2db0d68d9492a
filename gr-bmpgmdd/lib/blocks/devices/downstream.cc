#include "blocks/devices/downstream.h"

#include "blocks/devices/soapy_sink.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <cmath>
#include <numeric>
#include <set>

namespace gr::bmpgmdd {
namespace {

// libiio passes up to this many buffers to the kernel. They are discarded when the block is
// destroyed.
constexpr double kIioQueuedBuffers = 4;

} // namespace

Downstream::Downstream(const gr::block& transmitter, uint64_t pad_to)
    : branches_(branches_of(transmitter)), multiple_(pad_to) {
    for (const Branch& branch : branches_) {
        if (branch.kind() == SinkKind::kSoapy && !queue) {
            queue.emplace(sample_rate_of(branch.sink()), branch.sink_buffer(), branch.ratio());
        } else if (branch.kind() == SinkKind::kIio) {
            const double queued =
                kIioQueuedBuffers * std::ceil(branch.sink_buffer() / branch.ratio());
            closing_silence_ = std::max(closing_silence_, static_cast<uint64_t>(queued));
        }
    }
    plan_lengths(transmitter);
}

// A resampler moves a tag without scaling its value, so the lengths are scaled here. If no scale is
// exact, each Soapy sink gets tags directly on its own input, which describe one endless burst.
void Downstream::plan_lengths(const gr::block& transmitter) {
    std::set<gr::buffer_sptr> soapy_inputs;
    std::vector<std::optional<LengthScale>> scales;
    for (const Branch& branch : branches_) {
        if (branch.kind() == SinkKind::kSoapy && prepare_length_tag(branch.sink())) {
            soapy_inputs.insert(branch.sink().detail()->input(0)->buffer());
            scales.push_back(branch.length_scale());
        } else if (branch.kind() == SinkKind::kUhd) {
            // gr-uhd does not reveal whether it uses the length tag.
            scales.push_back(branch.length_scale());
        }
    }
    has_soapy_length_tag_ = !soapy_inputs.empty();
    const bool all_agree =
        !scales.empty() && std::equal(scales.begin() + 1, scales.end(), scales.begin());
    const std::optional<LengthScale> scale = all_agree ? scales.front() : std::nullopt;
    if (scale || soapy_inputs.empty()) {
        burst_lengths_.emplace(transmitter.detail()->output(0), scale.value_or(LengthScale()));
        multiple_ = std::lcm(multiple_, scale.value_or(LengthScale()).step);
        return;
    }
    for (const gr::buffer_sptr& input : soapy_inputs) {
        endless_lengths_.emplace_back(input, LengthScale()).begin_burst(LengthTags::kEndless);
    }
}

bool Downstream::has_soapy_sink() const {
    return std::any_of(branches_.begin(), branches_.end(),
                       [](const Branch& branch) { return branch.kind() == SinkKind::kSoapy; });
}

uint64_t Downstream::padding_of(uint64_t start, uint64_t end) const {
    uint64_t padding = 0;
    for (const Branch& branch : branches_) {
        padding = std::max(padding, branch.padding_after(end));
    }
    return padding + (multiple_ - (end - start + padding) % multiple_) % multiple_;
}

void Downstream::begin_burst(uint64_t end) {
    if (burst_lengths_) {
        burst_lengths_->begin_burst(end);
    }
}

void Downstream::begin_closing() {
    if (burst_lengths_ && !burst_lengths_->is_open()) {
        burst_lengths_->begin_burst(LengthTags::kEndless);
    }
}

void Downstream::tag_lengths_up_to(uint64_t end) {
    if (burst_lengths_) {
        burst_lengths_->cover(end);
    }
    for (LengthTags& lengths : endless_lengths_) {
        lengths.cover_ahead();
    }
}

} // namespace gr::bmpgmdd
