#include "decoders/decoder.h"

#include "codes/code_string.h"
#include "codes/require.h"
#include "decoders/options.h"
#include "simd/lookahead.h"

#include <atomic>
#include <future>

namespace gr::bmpgmdd {
namespace {

auto into(FrameReport* reports) {
    return [=](Worker& worker, const FrameJob& job, size_t i) { reports[i] = worker.decode(job); };
}

} // namespace

Decoder::Decoder(const Code& code, const decoder_options& options, Decisions input,
                 const SearchTuning& tuning)
    : setup_(code, options, input, tuning), algorithm_(find_algorithm(options.algorithm)) {
    if (!code.is_continuous()) {
        return_worker(take_worker());
    }
}

std::unique_ptr<StreamDecoder> Decoder::new_stream() const {
    require(code().is_continuous(),
            "only an endless code (:continuous) can be decoded as a stream");
    return std::make_unique<StreamDecoder>(setup_);
}

std::unique_ptr<Worker> Decoder::take_worker() const {
    require_terminated(code(), "the decoding of packets or of aligned frames");
    const std::lock_guard lock(mutex_);
    if (idle_workers_.empty()) {
        return std::make_unique<Worker>(setup_);
    }
    std::unique_ptr<Worker> worker = std::move(idle_workers_.back());
    idle_workers_.pop_back();
    return worker;
}

void Decoder::return_worker(std::unique_ptr<Worker> worker) const {
    const std::lock_guard lock(mutex_);
    idle_workers_.push_back(std::move(worker));
}

template <class JobAt, class DecodeOne>
void Decoder::decode_each(size_t frames, JobAt job_at, DecodeOne decode_one) const {
    const size_t threads = std::min<size_t>(options().threads, frames);
    constexpr size_t kLongFrame = 8192;
    const size_t k = code().k();
    std::atomic<size_t> unclaimed = 0;
    const auto work = [&] {
        std::unique_ptr<Worker> worker = take_worker();
        simd::Lookahead& lookahead = simd::Lookahead::of_this_thread();
        for (size_t end = 0; end < frames;) {
            // Long runs of frames read memory faster. Short runs at the end let the threads finish
            // together.
            const size_t run = 1 + (frames - std::min<size_t>(unclaimed, frames)) / (4 * threads);
            const size_t first = unclaimed.fetch_add(run);
            end = std::min(frames, first + run);
            for (size_t frame = first; frame < end; ++frame) {
                FrameJob job = job_at(frame);
                const FrameJob next = frame + 1 < end ? job_at(frame + 1) : FrameJob{};
                // A zipper code reads its own frame throughout the decoding, and the next frame
                // would not fit in the cache.
                const size_t ahead = code().product() != nullptr ? 1 : 0;
                next.values.visit([&](const auto* soft) {
                    lookahead.aim_at({job.bits, ahead * k},
                                     {soft, ahead * next.count * sizeof *soft});
                });
                // For a short frame, it is faster to check the CRC in the cache and then copy the
                // bits than to read them back from memory.
                job.spare_room = k > kLongFrame && next.bits == job.bits + k ? k : 0;
                decode_one(*worker, job, frame);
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

auto Decoder::jobs_in(SoftValues soft, uint8_t* bits, const uint8_t* sent) const {
    const bool ideal = (algorithm_.needs & kSentWord) != 0;
    const size_t n = code().n();
    const size_t k = code().k();
    return [=](size_t i) {
        return FrameJob{soft + i * n, n, bits + i * k, ideal ? sent + i * n : nullptr};
    };
}

void Decoder::decode(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
                     const uint8_t* sent) const {
    const bool ideal = (algorithm_.needs & kSentWord) != 0;
    require(ideal == (sent != nullptr), algorithm_.name,
            ideal ? " needs the sent frames, which it uses to avoid every miscorrection"
                  : " does not take the sent frames; only ideal-ibdd uses them");
    if (code().is_continuous()) {
        const std::unique_ptr<StreamDecoder> stream = new_stream();
        const size_t given = stream->push(soft, frames, bits, reports);
        stream->finish(bits + given * code().k(), reports + given);
    } else {
        decode_each(frames, jobs_in(soft, bits, sent), into(reports));
    }
}

void Decoder::decode_soft(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
                          uint8_t* codewords, float* posteriors) const {
    require_terminated(code(), "decode_soft");
    require((algorithm_.needs & kTestBits) != 0, algorithm_.name,
            " has no soft output: its component decoders do not compare competing codewords; use "
            "the algorithm ",
            code().is_three_dimensional() ? "tpd or auto" : "tpd, bmp-chase or auto");
    const size_t n = code().n();
    decode_each(frames, jobs_in(soft, bits, nullptr),
                [=](Worker& worker, const FrameJob& job, size_t i) {
                    reports[i] = worker.decode_soft(job, codewords + i * n, posteriors + i * n);
                });
}

void Decoder::trace(SoftValues soft, size_t frames, uint8_t* bits, FrameReport* reports,
                    const uint8_t* sent, HalfIteration* counts) const {
    require_terminated(code(), "trace");
    const size_t n = code().n();
    const size_t length = half_iterations();
    decode_each(frames, jobs_in(soft, bits, sent),
                [=](Worker& worker, const FrameJob& job, size_t i) {
                    reports[i] = worker.trace(job, sent + i * n, counts + i * length);
                });
}

void Decoder::decode(const std::vector<FrameJob>& jobs, FrameReport* reports) const {
    const auto job_at = [&](size_t i) { return jobs[i]; };
    decode_each(jobs.size(), job_at, into(reports));
}

void Decoder::decode_packet(const PacketFormat& format, SoftValues soft, size_t info_bits,
                            uint8_t* bits, FrameReport* reports) const {
    const size_t whole = info_bits / code().k();
    decode(soft, whole, bits, reports);
    if (const size_t rest = info_bits % code().k(); rest > 0) {
        const size_t count = format.sent_bits(static_cast<int>(rest + setup_.crc.width()));
        std::unique_ptr<Worker> worker = take_worker();
        reports[whole] = worker->decode(
            {soft + whole * code().n(), count, bits + whole * code().k(), nullptr, &format, rest});
        return_worker(std::move(worker));
    }
}

bool Decoder::decodes_as_easily(const FrameJob& job, const FrameReport& other) const {
    std::unique_ptr<Worker> worker = take_worker();
    const bool is_found = worker->finds_codeword(job, other.attempt, 2 * other.iterations + 2);
    return_worker(std::move(worker));
    return is_found;
}

FrameReport packet_report(const std::vector<FrameReport>& frames) {
    FrameReport all{true, 0, 0, true};
    for (const FrameReport& frame : frames) {
        all = {all.ok && frame.ok, std::max(all.iterations, frame.iterations),
               all.corrected + frame.corrected, all.plausible && frame.plausible};
    }
    return all;
}

} // namespace gr::bmpgmdd
