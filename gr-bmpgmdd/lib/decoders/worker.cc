#include "decoders/worker.h"

#include "decoders/cube/cube_iterations.h"
#include "decoders/plausibility.h"
#include "decoders/product/iterations.h"
#include "decoders/zipper/terminated_decoder.h"

#include <climits>
#include <utility>

namespace gr::bmpgmdd {
namespace {

std::unique_ptr<FrameDecoder> make_frame_decoder(const DecoderSetup& setup) {
    if (const ZipperCode* chain = setup.code.zipper()) {
        return std::make_unique<TerminatedDecoder>(setup.kernels, *chain, setup.bdds[0],
                                                   setup.plan);
    }
    const ProductCode& code = *setup.code.product();
    if (code.depth) {
        return std::make_unique<CubeIterations>(setup.kernels, code, setup.bdds, setup.plan);
    }
    return std::make_unique<Iterations>(setup.kernels, code, setup.bdds[0], setup.bdds[1],
                                        setup.plan);
}

} // namespace

Worker::Worker(const DecoderSetup& setup)
    : setup_(setup), input_(setup), decoder_(make_frame_decoder(setup)) {}

FrameReport Worker::decode(const FrameJob& job) {
    input_.take(job);
    return run_attempts(job, false, nullptr);
}

FrameReport Worker::decode_soft(const FrameJob& job, uint8_t* codeword, float* posterior) {
    if (!posteriors_) {
        posteriors_.emplace(setup_.kernels, setup_.code);
    }
    input_.take(job);
    const FrameReport report = run_attempts(job, true, nullptr);
    input_.soft.quantising = input_.scale.usual;
    posteriors_->write(input_.soft, decisions_.data(), report, codeword, posterior);
    return report;
}

FrameReport Worker::trace(const FrameJob& job, const uint8_t* sent, HalfIteration* counts) {
    if (!tracer_) {
        tracer_.emplace(setup_.kernels, setup_.code, setup_.plan);
    }
    input_.take(job);
    tracer_->begin_frame(descrambled(sent), input_.soft, counts);
    return run_attempts(job, true, &*tracer_);
}

FrameReport Worker::run_attempts(const FrameJob& job, bool keeps_decisions, Tracer* tracer) {
    const Plan& plan = setup_.plan;
    const size_t data_bits = job.shortened_by != nullptr ? job.data_bits : setup_.code.k();
    const uint8_t* const sent = descrambled(job.sent);
    decoder_->load(input_.soft);
    const size_t codewords = plan.attempts.size() > 1 ? decoder_->codewords() : 0;

    FrameReport result{};
    bool is_fresh = true;
    bool has_result = false;
    for (size_t i = 0; i < plan.attempts.size() && !result.ok; ++i) {
        const Attempt& attempt = plan.attempts[i];
        const bool is_futile = result.is_hopeless && attempt.gain == 1;
        if (is_futile || codewords < attempt.least_codewords ||
            codewords > attempt.most_codewords) {
            continue;
        }
        if (!std::exchange(is_fresh, false) || attempt.clips) {
            load_for(attempt);
        }
        // A CRC needs room after the bits, and an attempt that fails must not overwrite the bits of
        // a main attempt.
        const bool needs_copy =
            setup_.crc.width() > job.spare_room || (has_result && !attempt.is_main);
        uint8_t* bits = needs_copy ? spare_bits() : job.bits;
        const Outputs outputs{bits, keeps_decisions ? spare_decisions() : nullptr, tracer};
        FrameReport report = decoder_->decode(i, INT_MAX, outputs, sent);
        report.attempt = i;
        report.ok = report.ok && setup_.crc.passes(bits, data_bits);
        const bool is_first_result = !has_result && attempt.is_main;
        const bool is_kept = report.ok || attempt.is_main;
        if (tracer != nullptr) {
            tracer->end_attempt(outputs.decisions, is_kept);
        }
        if (is_kept) {
            decisions_.swap(spare_decisions_);
            result = report;
            has_result = true;
            setup_.kernels.copy_bits(bits, 0, needs_copy ? 1 : 0, data_bits, job.bits, 0);
        }
        // With more erasures than parity bits, no attempt can tell which word was sent.
        if (!report.ok && is_first_result && i + 1 < plan.attempts.size() &&
            input_.count_erasures() + data_bits > input_.count()) {
            break;
        }
    }
    result.iterations = std::min(result.iterations, setup_.options.iterations);
    // Erasures read as zeros, which are a codeword.
    result.ok = result.ok && !input_.is_erased();
    result.plausible = result.ok && decoder_->is_plausible(setup_.code.protection().crc_bits) &&
                       !is_silence(input_.soft.values, job.count);
    return result;
}

bool Worker::finds_codeword(const FrameJob& job, size_t attempt, int most_iterations) {
    input_.take(job);
    load_for(setup_.plan.attempts[attempt]);
    return decoder_->decode(attempt, most_iterations, {spare_bits()}, nullptr).ok;
}

void Worker::load_for(const Attempt& attempt) {
    input_.soft.quantising =
        attempt.clips ? input_.scale.clipped() : input_.scale.amplified(attempt.gain);
    decoder_->load(input_.soft);
}

const uint8_t* Worker::descrambled(const uint8_t* sent) {
    if (sent == nullptr || setup_.scrambling.empty()) {
        return sent;
    }
    sent_.assign(sent, sent + setup_.code.n());
    scramble(setup_.scrambling, sent_.data(), sent_.size());
    return sent_.data();
}

// The bits of a terminated chain can take megabytes, so the copy is allocated only when it is
// needed.
uint8_t* Worker::spare_bits() {
    spare_bits_.resize(setup_.code.k() + setup_.crc.width());
    return spare_bits_.data();
}

uint8_t* Worker::spare_decisions() {
    spare_decisions_.resize(simd::padded(setup_.code.n()));
    return spare_decisions_.data();
}

} // namespace gr::bmpgmdd
