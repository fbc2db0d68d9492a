#include "decoders/zipper/terminated_decoder.h"

#include "decoders/tracer.h"

#include <climits>

namespace gr::bmpgmdd {
namespace {

// Returns the last step whose words hold a bit of the block of step i.
Step last_step_with_bits_of(const ZipperCode& code, Step i) {
    Step last = i;
    for (int tile = 0; tile < code.tiles(); ++tile) {
        const Step second = code.second_step(i, tile);
        last = second <= code.last_step() ? std::max(last, second) : last;
    }
    return last;
}

} // namespace

FrameReport TerminatedDecoder::decode(size_t index, int most_iterations, const Outputs& outputs,
                                      const uint8_t* /*sent*/) {
    const Attempt& attempt = plan_.attempts[index];
    const ZipperCode& code = window_.chain().code();
    const Step last = code.last_step();
    // Only a main attempt's bits are kept if it fails, so the other attempts end at their first
    // failure.
    const bool gives_up = !attempt.is_main || most_iterations < INT_MAX;
    FrameReport report{true, 0, 0};
    findings_ = {};
    const auto visited = [&](const Window::Visit& visit) {
        if (visit.decoder != nullptr && code.has_checked_parity(visit.step)) {
            report.iterations = std::max(report.iterations, visit.age + 1);
        }
        if (outputs.tracer != nullptr) {
            trace(outputs, visit, visit.age * attempt.schedule.passes.value_or(1) + visit.sweep);
        }
    };
    for (Step newest = 1; newest <= last + window_.delay(); ++newest) {
        if (newest <= last) {
            window_.chain().load(newest, soft_);
        }
        window_.sweep(attempt, newest, {1, last}, visited);
        if (newest > window_.delay()) {
            write_outputs(newest - window_.delay(), outputs, report);
            if (gives_up && !report.ok) {
                return {false, 0, 0};
            }
        }
    }
    return report;
}

void TerminatedDecoder::write_outputs(Step i, const Outputs& outputs, FrameReport& report) {
    Chain& chain = window_.chain();
    // Parity that has no second check may keep errors in a correct frame.
    report.ok &= !chain.code().has_checked_parity(i) || chain.is_solved(i);
    report.corrected += reader_.read(i, chain.block(i), outputs.bits);
    if (report.ok) {
        reader_.judge(soft_.is_hard, findings_);
    }
    if (outputs.decisions != nullptr) {
        chain.write_decisions(i, outputs.decisions);
    }
}

// The errors of each block are counted by the last step that can change it.
void TerminatedDecoder::trace(const Outputs& outputs, const Window::Visit& visit, size_t visits) {
    const ZipperCode& code = window_.chain().code();
    for (Step i = std::max<Step>(1, visit.step - code.longest_link()); i <= visit.step; ++i) {
        window_.chain().write_decisions(i, outputs.decisions);
        if (last_step_with_bits_of(code, i) == visit.step) {
            const auto [first, width] = code.sent_part(i);
            outputs.tracer->count_errors(visits, outputs.decisions, first, width * code.words());
        }
    }
    const Step sides = code.words() / code.tile_width();
    for (Step side = (visit.step - 1) * sides; side < visit.step * sides; ++side) {
        outputs.tracer->count_side(visits, side, outputs.decisions);
    }
    outputs.tracer->count_bdd_calls(visits,
                                    visit.decoder != nullptr ? visit.decoder->bdd_calls() : 0);
}

} // namespace gr::bmpgmdd
