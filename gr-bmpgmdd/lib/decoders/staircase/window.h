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
    // One that `gives_up` does so at the first block that it cannot trust, and reports a failure.
    Window(const simd::Kernels& kernels, const StaircaseCode& code,
           const std::shared_ptr<const Bdd>& bdd, const Attempt& attempt, bool gives_up);

    FrameReport decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) override;

private:
    // Returns whether there was anything to decode.
    bool visit(int i, int age);

    const simd::Kernels& kernels_;
    Schedule schedule_;
    bool gives_up_;
    double most_corrected_; // in a block, on average
    Chain chain_;
    Components listed_;
    Places overruled_;
    std::unique_ptr<StepDecoder> step_decoder_;
};

} // namespace gr::bmpgmdd
