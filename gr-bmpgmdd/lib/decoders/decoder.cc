#include "decoders/decoder.h"

#include "codes/require.h"
#include "decoders/fallback.h"
#include "decoders/hard_input.h"
#include "decoders/options.h"
#include "decoders/product/iterations.h"
#include "decoders/staircase/window.h"
#include "simd/lookahead.h"

#include <atomic>
#include <future>

namespace gr::bmpgmdd {
namespace {

template <class Soft> const simd::InputKernels<Soft>& input_kernels(const simd::Kernels& kernels) {
    if constexpr (std::is_same_v<Soft, float>) {
        return kernels.floats;
    } else {
        return kernels.bytes;
    }
}

} // namespace

Decoder::Decoder(const Code& code, const decoder_options& options, Decisions input)
    : code_(code), algorithm_(find_algorithm(options.algorithm)), options_(resolve(code, options)),
      input_(input), plan_(plan_for(code, options_, input)),
      automatic_scale_(code, plan_.main_algorithm().gap_db), kernels_(simd::kernels()),
      row_bdd_(Bdd::make(code.rows())),
      column_bdd_(code.columns() == code.rows() ? row_bdd_ : Bdd::make(code.columns())) {
    if (input == Decisions::kHard) {
        require(options.positive_bit == 1,
                "hard_input takes the bits themselves, so positive_bit has no meaning for it");
        if (const AlgorithmEntry& ibdd = find_algorithm("ibdd");
            &algorithm_ != &ibdd && (algorithm_.needs & kSentWord) == 0 && suits(ibdd, code)) {
            decoder_options plain{ibdd.name, options.iterations};
            plain.passes = options.passes;
            plain.post_process = options.post_process;
            ibdd_plan_ = plan_for(code, resolve(code, plain), input);
        }
    }
    return_worker(take_worker());
}

std::unique_ptr<FrameDecoder> Decoder::make_worker() const {
    std::unique_ptr<FrameDecoder> worker = make_schedule(plan_);
    if (ibdd_plan_) {
        worker = std::make_unique<Fallback>(std::move(worker), make_schedule(*ibdd_plan_));
    }
    if (input_ == Decisions::kHard) {
        worker = std::make_unique<HardInput>(code_, std::move(worker));
    }
    return worker;
}

std::unique_ptr<FrameDecoder> Decoder::make_schedule(const Plan& plan) const {
    if (const StaircaseCode* chain = code_.staircase()) {
        const auto window = [&](size_t attempt) {
            return std::make_unique<Window>(kernels_, *chain, row_bdd_, plan.attempts[attempt],
                                            attempt < plan.main);
        };
        if (plan.main == 0) {
            return window(0);
        }
        return std::make_unique<Fallback>(window(0), window(plan.main));
    }
    const bool may_retry = !options_.llr_scale && input_ == Decisions::kSoft &&
                           (plan.main_algorithm().needs & kSoftInput) != 0;
    return std::make_unique<Iterations>(kernels_, *code_.product(), row_bdd_, column_bdd_, plan,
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
    const size_t threads = std::min<size_t>(options_.threads, frames);

    std::atomic<size_t> unclaimed = 0;
    const auto work = [&] {
        std::unique_ptr<FrameDecoder> worker = take_worker();
        simd::Lookahead& lookahead = simd::Lookahead::of_this_thread();
        for (size_t end = 0; end < frames;) {
            // Long runs read memory faster, and short ones at the end finish together.
            const size_t run = 1 + (frames - std::min<size_t>(unclaimed, frames)) / (4 * threads);
            const size_t first = unclaimed.fetch_add(run);
            end = std::min(frames, first + run);
            for (size_t frame = first; frame < end; ++frame) {
                // A staircase reads its own frame all along, and the next would not fit the cache.
                const bool looks_ahead = frame + 1 < end && code_.product() != nullptr;
                lookahead.aim_at(soft + (frame + 1) * n, looks_ahead ? n * sizeof(Soft) : 0);
                reports[frame] = decode_frame(*worker, soft + frame * n, n, {}, bits + frame * k,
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
void Decoder::decode_packet(const PacketFormat& format, const Soft* soft, size_t info_bits,
                            uint8_t* bits, FrameReport* reports) const {
    const size_t whole = info_bits / code_.k();
    decode(soft, whole, bits, reports);
    if (const auto rest = static_cast<int>(info_bits % code_.k()); rest > 0) {
        SoftFrame frame{};
        frame.shortened_by = &format;
        frame.info_bits = rest;
        std::unique_ptr<FrameDecoder> worker = take_worker();
        reports[whole] = decode_frame(*worker, soft + whole * code_.n(), format.sent_bits(rest),
                                      frame, bits + whole * code_.k(), nullptr);
        return_worker(std::move(worker));
    }
}

template <class Soft>
FrameReport Decoder::decode_frame(FrameDecoder& worker, const Soft* soft, size_t count,
                                  SoftFrame frame, uint8_t* bits, const uint8_t* sent) const {
    const bool is_hard = input_ == Decisions::kHard;
    const AutomaticScale::Choice choice =
        options_.llr_scale
            ? AutomaticScale::Choice{static_cast<float>(*options_.llr_scale), cell::kMaxLevel}
        : is_hard
            ? automatic_scale_.for_hard_decisions(count, frame.info_bits)
            : automatic_scale_.choose(input_kernels<Soft>(kernels_), soft, count, frame.info_bits);
    frame.values = soft;
    frame.scale = options_.positive_bit == 1 ? choice.scale : -choice.scale;
    frame.ceiling = choice.ceiling;
    FrameReport report = worker.decode(frame, bits, sent);
    // Erasures read as zeros, which are a codeword.
    report.ok = report.ok &&
                (is_hard || std::any_of(soft, soft + count, [](Soft x) { return x < 0 || x > 0; }));
    return report;
}

FrameReport packet_report(const std::vector<FrameReport>& frames) {
    FrameReport all{true, 0, 0, true};
    for (const FrameReport& frame : frames) {
        all = {all.ok && frame.ok, std::max(all.iterations, frame.iterations),
               all.corrected + frame.corrected, all.plausible && frame.plausible};
    }
    return all;
}

template void Decoder::decode(const float*, size_t, uint8_t*, FrameReport*, const uint8_t*) const;
template void Decoder::decode(const int8_t*, size_t, uint8_t*, FrameReport*, const uint8_t*) const;
template void Decoder::decode_packet(const PacketFormat&, const float*, size_t, uint8_t*,
                                     FrameReport*) const;
template void Decoder::decode_packet(const PacketFormat&, const int8_t*, size_t, uint8_t*,
                                     FrameReport*) const;

} // namespace gr::bmpgmdd
