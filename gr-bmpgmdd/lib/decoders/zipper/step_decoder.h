#pragma once

#include "decoders/schedule.h"
#include "decoders/zipper/chain.h"

namespace gr::bmpgmdd {

// How an algorithm decodes the words of one step of a zipper code. The step's `age` in the window
// takes the place of the iteration.
class StepDecoder {
public:
    virtual ~StepDecoder() = default;

    // Decodes step i, which is open. It makes the flips, and sets the step's pivots.
    virtual void decode(Chain& chain, Step i, int age) = 0;

    // Returns the number of BDD calls that the last `decode` made.
    virtual size_t bdd_calls() const = 0;

    // This is called in place of `decode` for a step whose words are all codewords.
    virtual void keep(Side& step, int age) = 0;
};

using MakeStepDecoder = std::unique_ptr<StepDecoder>(const DecoderKernels& kernels,
                                                     const ZipperCode& code,
                                                     const Schedule& schedule);

MakeStepDecoder make_weighted_step, make_bmp_chase_step;

} // namespace gr::bmpgmdd
