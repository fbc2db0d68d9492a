#pragma once

#include "decoders/plan.h"

namespace gr::bmpgmdd {

// The schedule of a staircase. A window of `iterations` steps slides along the chain. After each
// new block it makes `passes` sweeps from the newest step to the oldest, and then gives out the
// oldest block.
//
// Between two visits to a step, each of its neighbours has had one. So a bit needs only its latest
// decision, which has the weight of the other component.
class Window : public FrameDecoder {
public:
    Window(const DecoderKernels& kernels, const StaircaseCode& code,
           const std::shared_ptr<const Bdd>& bdd, const Plan& plan);

    // The blocks are read as the window reaches them.
    void load(const SoftFrame& soft) override { soft_ = soft; }
    size_t codewords() const override { return SIZE_MAX; }

    // An attempt that is not a main one, or has a limit on its iterations, gives up at the first
    // block that fails.
    FrameReport decode(size_t attempt, int most_iterations, const Outputs& outputs,
                       const uint8_t* sent) override;
    bool is_plausible(int crc_bits) override;

private:
    // Returns whether there was anything to decode.
    bool visit(StepDecoder& decoder, int i, int age);

    // Reports a visit to step i to the tracer. `visits` counts the earlier visits to that step.
    void trace(const Outputs& outputs, int i, size_t visits, size_t bdd_calls);

    // Writes the outputs of a block that has left the window.
    void give_out(int block, const Outputs& outputs, FrameReport& report);

    const Plan& plan_;
    Chain chain_;
    std::vector<std::unique_ptr<StepDecoder>> step_decoders_;
    SoftFrame soft_;
    Chain::Findings findings_;
};

} // namespace gr::bmpgmdd
