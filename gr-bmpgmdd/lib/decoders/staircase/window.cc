#include "decoders/staircase/window.h"

#include "decoders/plausibility.h"

#include <climits>
#include <numeric>

namespace gr::bmpgmdd {

Window::Window(const simd::Kernels& kernels, const StaircaseCode& code,
               const std::shared_ptr<const Bdd>& bdd, const Plan& plan)
    : kernels_(kernels), plan_(plan), block_bits_(code.side() * code.side()),
      chain_(kernels, code, bdd, plan.attempts[plan.main].schedule.iterations),
      listed_(code.side()), overruled_(static_cast<size_t>(code.side()) * code.component.n()) {
    for (const Attempt& attempt : plan.attempts) {
        step_decoders_.push_back(
            attempt.algorithm->make_step_decoder(kernels, code, attempt.schedule));
    }
}

FrameReport Window::decode(size_t index, int most_iterations, uint8_t* bits,
                           const uint8_t* /*sent*/) {
    const Attempt& attempt = plan_.attempts[index];
    const Schedule& schedule = attempt.schedule;
    const int last = chain_.last();
    const bool gives_up = attempt.is_cheap() || most_iterations < INT_MAX;
    FrameReport report{true, 0, 0};
    findings_ = {};
    chain_.load(0, soft_);
    for (int newest = 1; newest < last + schedule.iterations; ++newest) {
        if (newest <= last) {
            chain_.load(newest, soft_);
        }
        const int oldest = newest - schedule.iterations + 1;
        for (int sweep = 0; sweep < schedule.passes.value_or(1); ++sweep) {
            for (int i = std::min(newest, last); i >= std::max(1, oldest); --i) {
                if (visit(*step_decoders_[index], i, newest - i) && i < last) {
                    report.iterations = std::max(report.iterations, newest - i + 1);
                }
            }
        }
        if (oldest > 1) {
            chain_.read(oldest - 1, bits, report, findings_);
            const double most_corrected = attempt.most_corrected * block_bits_ * (oldest - 1);
            if (gives_up && (!report.ok || report.corrected > most_corrected)) {
                return {false, 0, 0};
            }
        }
    }
    chain_.read(last, bits, report, findings_);
    return report;
}

bool Window::is_plausible(int crc_bits) {
    return findings_.evidence + crc_bits >= kPlausibleEvidence &&
           (crc_bits > 0 || !findings_.has_replaced_line);
}

bool Window::visit(StepDecoder& decoder, int i, int age) {
    Side& step = chain_.step(i);
    listed_.resize(kernels_.list_nonzero(step.syndromes.data(), step.count(), listed_.data()));
    if (listed_.size() == 0) {
        decoder.keep(step, age);
        return false;
    }
    if (decoder.reads_codewords()) {
        std::iota(listed_.data(), listed_.data() + step.count(), 0);
        listed_.resize(step.count());
    }
    // The syndromes are of the incoming messages at once. The cells give |mu| until the end.
    chain_.listen(i);
    overruled_.resize(kernels_.overruled_by_position(step.cells, step.incoming, listed_.begin(),
                                                     listed_.size(), overruled_.data()));
    chain_.flip_syndromes(i, overruled_);
    const Places& flips = decoder.decode(chain_, i, age);
    chain_.flip_syndromes(i, flips);
    chain_.flip_cells(i, overruled_);
    chain_.flip_cells(i, flips);
    return true;
}

} // namespace gr::bmpgmdd
