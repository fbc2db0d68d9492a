#pragma once

#include "decoders/frame_input.h"
#include "decoders/posteriors.h"
#include "decoders/tracer.h"

namespace gr::bmpgmdd {

// Takes one frame at a time through the attempts of the plan. One object serves one thread.
class Worker {
public:
    // `setup` must outlive the worker.
    explicit Worker(const DecoderSetup& setup);

    FrameReport decode(const FrameJob& job);

    // Decodes a complete frame as `decode` does, and also writes n decisions and n posterior LLRs.
    FrameReport decode_soft(const FrameJob& job, uint8_t* codeword, float* posterior);

    // Decodes a complete frame as `decode` does, and compares each half-iteration with `sent`.
    FrameReport trace(const FrameJob& job, const uint8_t* sent, HalfIteration* counts);

    // Makes one attempt with a limit on its iterations, and returns whether it gives a codeword.
    bool finds_codeword(const FrameJob& job, size_t attempt, int most_iterations);

private:
    // `input_` must have taken the job. With `keeps_decisions`, `decisions_` receives the n
    // decisions of the attempt whose result is kept.
    FrameReport run_attempts(const FrameJob& job, bool keeps_decisions, Tracer* tracer);

    const uint8_t* descrambled(const uint8_t* sent);
    uint8_t* spare_bits();
    uint8_t* spare_decisions();
    void load_for(const Attempt& attempt);

    const DecoderSetup& setup_;
    FrameInput input_;
    std::unique_ptr<FrameDecoder> decoder_;
    std::vector<uint8_t> spare_bits_;
    std::vector<uint8_t> sent_;

    // These are made when they are first needed.
    std::vector<uint8_t> decisions_;
    std::vector<uint8_t> spare_decisions_;
    std::optional<Posteriors> posteriors_;
    std::optional<Tracer> tracer_;
};

} // namespace gr::bmpgmdd
