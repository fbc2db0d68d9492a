#include "decoders/tracer.h"

namespace gr::bmpgmdd {
namespace {

// Bit 0 of each byte tells whether the two words in that column differ.
std::vector<uint8_t> differing_words(const simd::Matrix& a, const simd::Matrix& b) {
    const size_t words = a.columns();
    std::vector<uint8_t> differ(words);
    uint8_t* const any = differ.data();
    for (size_t position = 0; position < a.rows(); ++position) {
        const uint8_t* const first = a[position];
        const uint8_t* const second = b[position];
        for (size_t word = 0; word < words; ++word) {
            any[word] |= first[word] ^ second[word];
        }
    }
    return differ;
}

} // namespace

size_t half_iterations(const Code& code, const Plan& plan) {
    int most = 0;
    for (const Attempt& attempt : plan.attempts) {
        const int each = code.product() != nullptr ? static_cast<int>(code.dimensions())
                                                   : attempt.schedule.passes.value_or(1);
        most = std::max(most, each * attempt.schedule.iterations);
    }
    return most;
}

Tracer::Kind::Kind(const Code& code, const SideMap& map, size_t kind)
    : sent(map.new_words(kind)), before(map.new_words(kind)), after(map.new_words(kind)),
      syndromes(code.components()[kind], after.columns()) {}

Tracer::Tracer(const DecoderKernels& kernels, const Code& code, const Plan& plan)
    : kernels_(kernels), frame_bits_(code.n()), map_(SideMap::make(code)),
      received_(simd::padded(frame_bits_)), counts_(half_iterations(code, plan)) {
    for (size_t kind = 0; kind < code.dimensions(); ++kind) {
        kinds_.emplace_back(code, *map_, kind);
    }
}

void Tracer::begin_frame(const uint8_t* sent, const SoftFrame& soft, HalfIteration* trace) {
    sent_ = sent;
    trace_ = trace;
    std::fill_n(trace_, counts_.size(), HalfIteration{});
    soft.quantise(kernels_, 0, {received_.data(), 1, frame_bits_, 0});
    before_ = received_;
}

void Tracer::count_side(size_t half_iteration, size_t side, const uint8_t* decisions) {
    Kind& words = kinds_[side % kinds_.size()];
    map_->gather(side, sent_, 0, words.sent);
    map_->gather(side, before_.data(), 0, words.before);
    map_->gather(side, decisions, 0, words.after);
    map_->scatter(side, words.after, before_.data());

    const Syndrome* const syndromes = words.syndromes.of(kernels_, words.after);
    const std::vector<uint8_t> is_wrong = differing_words(words.after, words.sent);
    const std::vector<uint8_t> has_changed = differing_words(words.after, words.before);
    HalfIteration& counts = counts_[half_iteration];
    for (size_t word = 0; word < is_wrong.size(); ++word) {
        if (syndromes[word] != 0) {
            ++counts.failures;
        } else {
            counts.miscorrections += is_wrong[word] & has_changed[word] & 1;
        }
    }
    last_ = std::max(last_, half_iteration);
}

void Tracer::count_errors(size_t half_iteration, const uint8_t* decisions, size_t first,
                          size_t count) {
    counts_[half_iteration].bit_errors +=
        static_cast<int64_t>(kernels_.count_differences(decisions + first, sent_ + first, count));
}

void Tracer::count_bdd_calls(size_t half_iteration, size_t calls) {
    trace_[half_iteration].bdd_calls += static_cast<int64_t>(calls);
}

void Tracer::end_attempt(const uint8_t* decisions, bool is_kept) {
    if (is_kept) {
        const auto errors =
            static_cast<int64_t>(kernels_.count_differences(decisions, sent_, frame_bits_));
        for (size_t i = 0; i < counts_.size(); ++i) {
            trace_[i] = {i < last_ ? counts_[i].bit_errors : errors, trace_[i].bdd_calls,
                         counts_[i].failures, counts_[i].miscorrections};
        }
    }
    std::fill(counts_.begin(), counts_.end(), HalfIteration{});
    before_ = received_;
    last_ = 0;
}

} // namespace gr::bmpgmdd
