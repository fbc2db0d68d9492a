#pragma once

#include "decoders/staircase/chain.h"
#include "decoders/staircase/step_decoder.h"

namespace gr::bmpgmdd {

// The schedule of a staircase. A window of `iterations` steps slides along the chain. After each
// new block it makes `passes` sweeps from the newest step to the oldest, and then gives out the
// oldest block.
//
// Between two visits to a step, each of its neighbours has had one. So a bit needs only its latest
// decision, which has the weight of the other component.
class Window : public FrameDecoder {
public:
    Window(const simd::Kernels& kernels, const StaircaseCode& code,
           const std::shared_ptr<const Bdd>& bdd, MakeStepDecoder& make_step_decoder,
           const Schedule& schedule);

    FrameReport decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) override;

private:
    // Returns whether there was anything to decode.
    bool visit(int i, int age);

    const simd::Kernels& kernels_;
    Schedule schedule_;
    Chain chain_;
    Components listed_;
    Places overruled_;
    std::unique_ptr<StepDecoder> step_decoder_;
};

} // namespace gr::bmpgmdd
