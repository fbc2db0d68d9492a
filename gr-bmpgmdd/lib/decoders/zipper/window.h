#pragma once

#include "decoders/plan.h"

namespace gr::bmpgmdd {

// Returns the number of steps between the arrival of a block and its final decisions. The block is
// final when the last of the words that hold its bits has left the window.
inline Step window_delay(const ZipperCode& code, int iterations) {
    return Step{iterations - 1} * code.reach() + code.longest_link();
}

// The schedule of a zipper code. After each new block, the window makes `passes` sweeps. A sweep
// visits `iterations` steps, from the newest to the oldest, and their spacing is the code's reach.
// So a sweep visits all the steps of a staircase's window, and every tenth step of oFEC's window. A
// step's *age* is its index in the sweep.
//
// All steps in the window are visited equally often, so the two words of a bit take turns. A bit
// therefore needs only its latest decision, which has the weight of the other word.
class Window {
public:
    Window(const DecoderKernels& kernels, const ZipperCode& code,
           const std::shared_ptr<const Bdd>& bdd, const Plan& plan);

    // The steps that may be decoded, with both ends included.
    struct Steps {
        Step first;
        Step last;
    };

    struct Visit {
        Step step;
        int age;
        int sweep;
        const StepDecoder* decoder; // null if the step was not decoded
    };

    Chain& chain() { return *chain_; }
    Step delay() const { return delay_; }

    // Makes the sweeps for one position of the window, and calls `visited` after each visit.
    // `newest` can lie beyond the last step, until the window is empty.
    template <class Visited>
    void sweep(const Attempt& attempt, Step newest, Steps steps, Visited visited) {
        StepDecoder& decoder = *step_decoders_[attempt.decoder];
        const int reach = chain_->code().reach();
        for (int sweep = 0; sweep < attempt.schedule.passes.value_or(1); ++sweep) {
            for (int age = 0; age < attempt.schedule.iterations; ++age) {
                if (const Step i = newest - Step{age} * reach;
                    steps.first <= i && i <= steps.last) {
                    visited(Visit{i, age, sweep, visit(decoder, i, age) ? &decoder : nullptr});
                }
            }
        }
    }

private:
    // Returns whether the step was decoded.
    bool visit(StepDecoder& decoder, Step i, int age);

    int last_age_;
    Step delay_;
    std::unique_ptr<Chain> chain_;
    std::vector<std::unique_ptr<StepDecoder>> step_decoders_;
};

} // namespace gr::bmpgmdd
