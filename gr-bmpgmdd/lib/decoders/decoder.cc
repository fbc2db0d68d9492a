#include "decoders/decoder.h"

#include "codes/require.h"
#include "decoders/options.h"
#include "decoders/product/iterations.h"
#include "decoders/staircase/window.h"

#include <atomic>
#include <future>

namespace gr::bmpgmdd {
namespace {

Schedule schedule_of(const decoder_options& options) {
    Schedule schedule{options, find_algorithm(options.algorithm).make_hard_decoder, {}};
    for (const double weight : options.weights) {
        schedule.cell_weights.push_back(static_cast<int>(weight * cell::kUnitsPerLlr));
    }
    return schedule;
}

template <class Soft> const simd::InputKernels<Soft>& input_kernels(const simd::Kernels& kernels) {
    if constexpr (std::is_same_v<Soft, float>) {
        return kernels.floats;
    } else {
        return kernels.bytes;
    }
}

} // namespace

Decoder::Decoder(const Code& code, const decoder_options& options)
    : code_(code), algorithm_(find_algorithm(options.algorithm)),
      schedule_(schedule_of(resolve(code, options))), automatic_scale_(code, algorithm_.gap_db),
      kernels_(simd::kernels()), row_bdd_(Bdd::make(code.rows())),
      column_bdd_(code.columns() == code.rows() ? row_bdd_ : Bdd::make(code.columns())) {
    return_worker(take_worker());
}

std::unique_ptr<FrameDecoder> Decoder::make_worker() const {
    if (const StaircaseCode* chain = code_.staircase()) {
        return std::make_unique<Window>(kernels_, *chain, row_bdd_, *algorithm_.make_step_decoder,
                                        schedule_);
    }
    const bool may_retry = !schedule_.llr_scale && (algorithm_.needs & kSoftInput) != 0;
    return std::make_unique<Iterations>(kernels_, *code_.product(), row_bdd_, column_bdd_,
                                        algorithm_.make, schedule_,
                                        may_retry ? &automatic_scale_ : nullptr);
}

std::unique_ptr<FrameDecoder> Decoder::take_worker() const {
    const std::lock_guard lock(mutex_);
    if (idle_workers_.empty()) {
        return make_worker();
    }
    std::unique_ptr<FrameDecoder> worker = std::move(idle_workers_.back());
    idle_workers_.pop_back();
    return worker;
}

void Decoder::return_worker(std::unique_ptr<FrameDecoder> worker) const {
    const std::lock_guard lock(mutex_);
    idle_workers_.push_back(std::move(worker));
}

template <class Soft>
void Decoder::decode(const Soft* soft, size_t frames, uint8_t* bits, FrameReport* reports,
                     const uint8_t* sent) const {
    const bool ideal = (algorithm_.needs & kSentWord) != 0;
    require(ideal == (sent != nullptr), algorithm_.name,
            ideal ? " needs the sent frames" : " does not take the sent frames");
    const size_t n = code_.n();
    const size_t k = code_.k();
    const size_t threads = std::min<size_t>(schedule_.threads, frames);

    std::atomic<size_t> unclaimed = 0;
    const auto work = [&] {
        std::unique_ptr<FrameDecoder> worker = take_worker();
        for (size_t end = 0; end < frames;) {
            // Long runs read memory faster, and short ones at the end finish together.
            const size_t run = 1 + (frames - std::min<size_t>(unclaimed, frames)) / (4 * threads);
            const size_t first = unclaimed.fetch_add(run);
            end = std::min(frames, first + run);
            for (size_t frame = first; frame < end; ++frame) {
                reports[frame] = decode_frame(*worker, soft + frame * n, bits + frame * k,
                                              ideal ? sent + frame * n : nullptr);
            }
        }
        return_worker(std::move(worker));
    };
    std::vector<std::future<void>> helpers;
    for (size_t thread = 1; thread < threads; ++thread) {
        helpers.push_back(std::async(std::launch::async | std::launch::deferred, work));
    }
    work();
    for (std::future<void>& helper : helpers) {
        helper.get();
    }
}

template <class Soft>
FrameReport Decoder::decode_frame(FrameDecoder& worker, const Soft* soft, uint8_t* bits,
                                  const uint8_t* sent) const {
    const simd::InputKernels<Soft>& input = input_kernels<Soft>(kernels_);
    const AutomaticScale::Choice choice =
        schedule_.llr_scale
            ? AutomaticScale::Choice{static_cast<float>(*schedule_.llr_scale), cell::kMaxLevel}
            : automatic_scale_.choose(input, soft, code_.n());
    const float scale = schedule_.positive_bit == 1 ? choice.scale : -choice.scale;
    FrameReport report = worker.decode({soft, scale, choice.ceiling}, bits, sent);
    // Erasures read as zeros, which are a codeword.
    report.ok =
        report.ok && std::any_of(soft, soft + code_.n(), [](Soft x) { return x < 0 || x > 0; });
    return report;
}

template void Decoder::decode(const float*, size_t, uint8_t*, FrameReport*, const uint8_t*) const;
template void Decoder::decode(const int8_t*, size_t, uint8_t*, FrameReport*, const uint8_t*) const;

} // namespace gr::bmpgmdd
