#include "decoders/staircase/window.h"

#include "decoders/plausibility.h"
#include "decoders/tracer.h"

#include <climits>

namespace gr::bmpgmdd {

Window::Window(const DecoderKernels& kernels, const StaircaseCode& code,
               const std::shared_ptr<const Bdd>& bdd, const Plan& plan)
    : plan_(plan), chain_(kernels, code, bdd, plan.attempts.front().schedule.iterations),
      step_decoders_(plan.make_decoders([&](const Attempt& attempt) {
          return attempt.algorithm->make_step_decoder(kernels, code, attempt.schedule);
      })) {}

FrameReport Window::decode(size_t index, int most_iterations, const Outputs& outputs,
                           const uint8_t* /*sent*/) {
    const Attempt& attempt = plan_.attempts[index];
    const Schedule& schedule = attempt.schedule;
    StepDecoder& decoder = *step_decoders_[attempt.decoder];
    const int last = chain_.last();
    const int passes = schedule.passes.value_or(1);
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
        for (int sweep = 0; sweep < passes; ++sweep) {
            for (int i = std::min(newest, last); i >= std::max(1, oldest); --i) {
                const int age = newest - i;
                const bool was_decoded = visit(decoder, i, age);
                if (was_decoded && i < last) {
                    report.iterations = std::max(report.iterations, age + 1);
                }
                if (outputs.tracer != nullptr) {
                    trace(outputs, i, age * passes + sweep, was_decoded ? decoder.bdd_calls() : 0);
                }
            }
        }
        if (oldest > 1) {
            give_out(oldest - 1, outputs, report);
            if (gives_up && !report.ok) {
                return {false, 0, 0};
            }
        }
    }
    give_out(last, outputs, report);
    return report;
}

void Window::give_out(int block, const Outputs& outputs, FrameReport& report) {
    chain_.read(block, outputs.bits, report, findings_);
    if (outputs.decisions != nullptr) {
        chain_.write_decisions(block, outputs.decisions);
    }
}

// The errors of each block are counted by the last step that can change it.
void Window::trace(const Outputs& outputs, int i, size_t visits, size_t bdd_calls) {
    for (const int block : {i - 1, i}) {
        chain_.write_decisions(block, outputs.decisions);
        if (block < i || block == chain_.last()) {
            const auto [first, width] = chain_.code().sent_part(block);
            outputs.tracer->count_errors(visits, outputs.decisions, first,
                                         width * chain_.code().side());
        }
    }
    outputs.tracer->count_side(visits, i - 1, outputs.decisions);
    outputs.tracer->count_bdd_calls(visits, bdd_calls);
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
