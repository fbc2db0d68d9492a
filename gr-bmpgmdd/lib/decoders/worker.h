#pragma once

#include "codes/protection.h"
#include "decoders/frame_decoder.h"
#include "decoders/input_scale.h"
#include "decoders/plan.h"
#include "decoders/posteriors.h"
#include "decoders/tracer.h"

#include <tuple>

namespace gr::bmpgmdd {

// One frame's input, and the place for its k bits.
struct FrameJob {
    SoftValues values;
    size_t count; // of the values; erasures take the place of any that a whole frame lacks
    uint8_t* bits;
    const uint8_t* sent = nullptr; // only for the ideal decoder
    // For the last frame of a packet, which holds only `data_bits`.
    const PacketFormat* shortened_by = nullptr;
    size_t data_bits = 0;
    size_t spare_room = 0; // behind the k bits, which may be overwritten
};

// What the workers of a decoder share.
struct DecoderSetup {
    // Throws std::invalid_argument, naming the option that is wrong.
    DecoderSetup(const Code& code, const decoder_options& options, Decisions input,
                 const SearchTuning& tuning);

    Code code;
    decoder_options options; // with the defaults filled in, and the weights as they are used
    Decisions input;
    Plan plan;
    AutomaticScale automatic_scale;
    FrameCrc crc;
    std::vector<uint8_t> scrambling;
    DecoderKernels kernels;
    std::vector<std::shared_ptr<const Bdd>> bdds; // by component
};

// Takes one frame at a time through the attempts of the plan. One object serves one thread.
class Worker {
public:
    // `setup` must outlive the worker.
    explicit Worker(const DecoderSetup& setup);

    FrameReport decode(const FrameJob& job);

    // Decodes a whole frame as `decode` does, and also writes n decisions and n posterior LLRs.
    FrameReport decode_soft(const FrameJob& job, uint8_t* codeword, float* posterior);

    // Decodes a whole frame as `decode` does, and compares each half-iteration with `sent`.
    FrameReport trace(const FrameJob& job, const uint8_t* sent, HalfIteration* counts);

    // Makes one attempt with a limit on its iterations, and tells whether that gives a codeword.
    bool finds_codeword(const FrameJob& job, size_t attempt, int most_iterations);

private:
    // The job's frame must have been taken. With `keeps_decisions`, `decisions_` receives the n
    // decisions of the attempt whose result is kept.
    FrameReport run_attempts(const FrameJob& job, bool keeps_decisions, Tracer* tracer);

    // Makes the job's frame the one in hand.
    void take(const FrameJob& job);
    SoftValues complete_values(const FrameJob& job, size_t count);
    size_t values_in(const FrameJob& job) const;
    const uint8_t* descrambled(const uint8_t* sent);
    uint8_t* spare_bits();
    uint8_t* spare_decisions();
    void load_for(const Attempt& attempt);

    const DecoderSetup& setup_;
    std::unique_ptr<FrameDecoder> decoder_;
    SoftFrame soft_;
    Scale scale_;
    std::vector<uint8_t> spare_bits_;
    std::vector<uint8_t> sent_;
    std::tuple<std::vector<float>, std::vector<int8_t>> copies_;

    // These are made when they are first needed.
    std::vector<uint8_t> decisions_;
    std::vector<uint8_t> spare_decisions_;
    std::optional<Posteriors> posteriors_;
    std::optional<Tracer> tracer_;
};

} // namespace gr::bmpgmdd
