#pragma once

#include "decoders/schedule.h"
#include "decoders/staircase/chain.h"

namespace gr::bmpgmdd {

// How an algorithm decodes the words of one step of a staircase. `age` counts the blocks that have
// come since the step's own, and takes the place of the iteration.
class StepDecoder {
public:
    virtual ~StepDecoder() = default;

    // Decodes step i, whose incoming pivots are set. It makes the flips, and sets the step's
    // pivots.
    virtual void decode(Chain& chain, int i, int age) = 0;

    // Returns the number of BDD calls that the last `decode` made.
    virtual size_t bdd_calls() const = 0;

    // In place of `decode`, for a step whose words are all codewords.
    virtual void keep(Side& step, int age) = 0;
};

using MakeStepDecoder = std::unique_ptr<StepDecoder>(const DecoderKernels& kernels,
                                                     const StaircaseCode& code,
                                                     const Schedule& schedule);

MakeStepDecoder make_weighted_step, make_bmp_chase_step;

} // namespace gr::bmpgmdd
