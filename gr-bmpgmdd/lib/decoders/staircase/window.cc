#include "decoders/staircase/window.h"

#include "decoders/plausibility.h"

#include <climits>

namespace gr::bmpgmdd {

Window::Window(const DecoderKernels& kernels, const StaircaseCode& code,
               const std::shared_ptr<const Bdd>& bdd, const Plan& plan)
    : plan_(plan), chain_(kernels, code, bdd, plan.attempts.front().schedule.iterations),
      step_decoders_(plan.make_decoders([&](const Attempt& attempt) {
          return attempt.algorithm->make_step_decoder(kernels, code, attempt.schedule);
      })) {}

FrameReport Window::decode(size_t index, int most_iterations, uint8_t* bits,
                           const uint8_t* /*sent*/) {
    const Attempt& attempt = plan_.attempts[index];
    const Schedule& schedule = attempt.schedule;
    const int last = chain_.last();
    // Only a main attempt's bits are kept if it fails, so the others end at their first failure.
    const bool gives_up = !attempt.is_main || most_iterations < INT_MAX;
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
                if (visit(*step_decoders_[attempt.decoder], i, newest - i) && i < last) {
                    report.iterations = std::max(report.iterations, newest - i + 1);
                }
            }
        }
        if (oldest > 1) {
            chain_.read(oldest - 1, bits, report, findings_);
            if (gives_up && !report.ok) {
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
    if (step.is_solved()) {
        decoder.keep(step, age);
        return false;
    }
    chain_.listen(i);
    decoder.decode(chain_, i, age);
    return true;
}

} // namespace gr::bmpgmdd
