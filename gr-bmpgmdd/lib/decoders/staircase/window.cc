#include "decoders/staircase/window.h"

#include "decoders/plausibility.h"

#include <numeric>

namespace gr::bmpgmdd {

Window::Window(const simd::Kernels& kernels, const StaircaseCode& code,
               const std::shared_ptr<const Bdd>& bdd, const Attempt& attempt, bool gives_up)
    : kernels_(kernels), schedule_(attempt.schedule), gives_up_(gives_up),
      most_corrected_(attempt.most_corrected * code.side() * code.side()),
      chain_(kernels, code, bdd, schedule_.iterations), listed_(code.side()),
      overruled_(static_cast<size_t>(code.side()) * code.component.n()),
      step_decoder_(attempt.algorithm->make_step_decoder(kernels, code, schedule_)) {}

FrameReport Window::decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* /*sent*/) {
    const int last = chain_.last();
    FrameReport report{true, 0, 0};
    double evidence = 0;
    chain_.load(0, soft);
    for (int newest = 1; newest < last + schedule_.iterations; ++newest) {
        if (newest <= last) {
            chain_.load(newest, soft);
        }
        const int oldest = newest - schedule_.iterations + 1;
        for (int sweep = 0; sweep < schedule_.passes.value_or(1); ++sweep) {
            for (int i = std::min(newest, last); i >= std::max(1, oldest); --i) {
                if (visit(i, newest - i) && i < last) {
                    report.iterations = std::max(report.iterations, newest - i + 1);
                }
            }
        }
        if (oldest > 1) {
            evidence += chain_.read(oldest - 1, bits, report);
            if (gives_up_ && (!report.ok || report.corrected > most_corrected_ * (oldest - 1))) {
                return {false, 0, 0};
            }
        }
    }
    evidence += chain_.read(last, bits, report);
    report.plausible = report.ok && evidence >= kPlausibleEvidence;
    return report;
}

bool Window::visit(int i, int age) {
    Side& step = chain_.step(i);
    listed_.resize(kernels_.list_nonzero(step.syndromes.data(), step.count(), listed_.data()));
    if (listed_.size() == 0) {
        step_decoder_->keep(step, age);
        return false;
    }
    if (step_decoder_->reads_codewords()) {
        std::iota(listed_.data(), listed_.data() + step.count(), 0);
        listed_.resize(step.count());
    }
    // The syndromes are of the incoming messages at once. The cells give |mu| until the end.
    chain_.listen(i);
    overruled_.resize(kernels_.overruled_by_position(step.cells, step.incoming, listed_.begin(),
                                                     listed_.size(), overruled_.data()));
    chain_.flip_syndromes(i, overruled_);
    const Places& flips = step_decoder_->decode(chain_, i, age);
    chain_.flip_syndromes(i, flips);
    chain_.flip_cells(i, overruled_);
    chain_.flip_cells(i, flips);
    return true;
}

} // namespace gr::bmpgmdd
