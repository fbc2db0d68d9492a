#include "decoders/worker.h"

#include "codes/require.h"
#include "decoders/cube/cube_iterations.h"
#include "decoders/options.h"
#include "decoders/plausibility.h"
#include "decoders/product/iterations.h"
#include "decoders/staircase/window.h"

#include <climits>
#include <cmath>
#include <numeric>
#include <utility>

namespace gr::bmpgmdd {
namespace {

std::unique_ptr<FrameDecoder> make_frame_decoder(const DecoderSetup& setup) {
    if (const StaircaseCode* chain = setup.code.staircase()) {
        return std::make_unique<Window>(setup.kernels, *chain, setup.bdds[0], setup.plan);
    }
    const ProductCode& code = *setup.code.product();
    if (code.depth) {
        return std::make_unique<CubeIterations>(setup.kernels, code, setup.bdds, setup.plan);
    }
    return std::make_unique<Iterations>(setup.kernels, code, setup.bdds[0], setup.bdds[1],
                                        setup.plan);
}

// Components that equal the rows share their tables.
std::vector<std::shared_ptr<const Bdd>> bdds_of(const Code& code) {
    std::vector<std::shared_ptr<const Bdd>> bdds;
    for (const Bch& component : code.components()) {
        bdds.push_back(!bdds.empty() && component == code.rows() ? bdds[0] : Bdd::make(component));
    }
    return bdds;
}

// Zero and NaN are erasures.
template <class Soft> bool is_erasure(Soft value) { return !(std::abs(value) > 0); }

bool is_erased(SoftValues values, size_t count) {
    return values.visit([=](const auto* soft) {
        return std::all_of(soft, soft + count, is_erasure<std::decay_t<decltype(*soft)>>);
    });
}

size_t count_erasures(SoftValues values, size_t count) {
    return values.visit([=](const auto* soft) {
        return std::accumulate(soft, soft + count, uint32_t{0}, [](uint32_t sum, auto value) {
            return sum + (is_erasure(value) ? 1 : 0);
        });
    });
}

} // namespace

DecoderSetup::DecoderSetup(const Code& code, const decoder_options& options, Decisions input,
                           const SearchTuning& tuning)
    : code(code), options(resolve(code.unprotected(), options)), input(input),
      plan(plan_for(code, options, input, tuning)),
      automatic_scale(code.unprotected(), plan.gap_db), crc(code),
      scrambling(scrambling_sequence(code)), bdds(bdds_of(code)) {
    require(input == Decisions::kSoft || options.positive_bit == 1,
            "hard_input takes the bits themselves, so positive_bit has no meaning for it");
}

Worker::Worker(const DecoderSetup& setup) : setup_(setup), decoder_(make_frame_decoder(setup)) {}

FrameReport Worker::decode(const FrameJob& job) {
    take(job);
    return run_attempts(job, false, nullptr);
}

FrameReport Worker::decode_soft(const FrameJob& job, uint8_t* codeword, float* posterior) {
    if (!posteriors_) {
        posteriors_.emplace(setup_.kernels, setup_.code);
    }
    take(job);
    const FrameReport report = run_attempts(job, true, nullptr);
    soft_.quantising = scale_.usual;
    posteriors_->write(soft_, decisions_.data(), report, codeword, posterior);
    return report;
}

FrameReport Worker::trace(const FrameJob& job, const uint8_t* sent, HalfIteration* counts) {
    if (!tracer_) {
        tracer_.emplace(setup_.kernels, setup_.code, setup_.plan);
    }
    take(job);
    tracer_->begin_frame(descrambled(sent), soft_, counts);
    return run_attempts(job, true, &*tracer_);
}

FrameReport Worker::run_attempts(const FrameJob& job, bool keeps_decisions, Tracer* tracer) {
    const Plan& plan = setup_.plan;
    const size_t data_bits = job.shortened_by != nullptr ? job.data_bits : setup_.code.k();
    const uint8_t* const sent = descrambled(job.sent);
    decoder_->load(soft_);
    const size_t codewords = plan.attempts.size() > 1 ? decoder_->codewords() : 0;

    FrameReport result{};
    bool is_fresh = true;
    bool has_result = false;
    for (size_t i = 0; i < plan.attempts.size() && !result.ok; ++i) {
        const Attempt& attempt = plan.attempts[i];
        const bool is_in_vain = result.is_hopeless && attempt.gain == 1;
        if (is_in_vain || codewords < attempt.least_codewords ||
            codewords > attempt.most_codewords) {
            continue;
        }
        if (!std::exchange(is_fresh, false) || attempt.clips) {
            load_for(attempt);
        }
        // A CRC needs room behind the bits, and an attempt that fails must leave those of a main
        // one as they are.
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
            count_erasures(soft_.values, values_in(job)) + data_bits > values_in(job)) {
            break;
        }
    }
    result.iterations = std::min(result.iterations, setup_.options.iterations);
    // Erasures read as zeros, which are a codeword.
    result.ok = result.ok && !is_erased(soft_.values, values_in(job));
    result.plausible = result.ok && decoder_->is_plausible(setup_.code.protection().crc_bits) &&
                       !is_silence(soft_.values, job.count);
    return result;
}

bool Worker::finds_codeword(const FrameJob& job, size_t attempt, int most_iterations) {
    take(job);
    load_for(setup_.plan.attempts[attempt]);
    return decoder_->decode(attempt, most_iterations, {spare_bits()}, nullptr).ok;
}

void Worker::load_for(const Attempt& attempt) {
    soft_.quantising = attempt.clips ? scale_.clipped() : scale_.amplified(attempt.gain);
    decoder_->load(soft_);
}

const uint8_t* Worker::descrambled(const uint8_t* sent) {
    if (sent == nullptr || setup_.scrambling.empty()) {
        return sent;
    }
    sent_.assign(sent, sent + setup_.code.n());
    scramble(setup_.scrambling, sent_.data(), sent_.size());
    return sent_.data();
}

// A staircase's bits can take megabytes, so there is room for a copy only once that is needed.
uint8_t* Worker::spare_bits() {
    spare_bits_.resize(setup_.code.k() + setup_.crc.width());
    return spare_bits_.data();
}

uint8_t* Worker::spare_decisions() {
    spare_decisions_.resize(simd::padded(setup_.code.n()));
    return spare_decisions_.data();
}

size_t Worker::values_in(const FrameJob& job) const {
    return job.shortened_by != nullptr ? job.count : setup_.code.n();
}

void Worker::take(const FrameJob& job) {
    const size_t count = values_in(job);
    const bool is_shortened = job.shortened_by != nullptr;
    const int info_bits = is_shortened ? static_cast<int>(job.data_bits + setup_.crc.width()) : 0;
    const SoftValues values = complete_values(job, count);
    if (const std::optional<double> given = setup_.options.llr_scale) {
        scale_ = {{static_cast<float>(*given)}};
    } else if (setup_.input == Decisions::kHard) {
        scale_ = setup_.automatic_scale.for_hard_decisions(count, info_bits);
    } else {
        scale_ = setup_.automatic_scale.choose(setup_.kernels, values, count, info_bits);
    }
    scale_.usual.scale *= setup_.options.positive_bit == 1 ? 1 : -1;
    const uint8_t* scrambling = setup_.scrambling.empty() ? nullptr : setup_.scrambling.data();
    soft_ = {values,           scale_.usual, scrambling,
             job.shortened_by, info_bits,    setup_.input == Decisions::kHard};
}

// Hard decisions become soft values that are all equally reliable, and zeros fill a short frame.
SoftValues Worker::complete_values(const FrameJob& job, size_t count) {
    const bool is_hard = setup_.input == Decisions::kHard;
    if (!is_hard && job.count == count) {
        return job.values;
    }
    return job.values.visit([&](const auto* values) {
        auto& copy = std::get<std::vector<std::decay_t<decltype(*values)>>>(copies_);
        copy.assign(values, values + job.count);
        if constexpr (sizeof *values == 1) {
            if (is_hard) {
                std::transform(copy.begin(), copy.end(), copy.begin(), sign_of_bit);
            }
        }
        copy.resize(count);
        return SoftValues(copy.data());
    });
}

} // namespace gr::bmpgmdd
