#pragma once

#include "codes/side_map.h"
#include "codes/word_syndromes.h"
#include "decoders/frame_decoder.h"
#include "decoders/plan.h"

namespace gr::bmpgmdd {

// What a decoder did in half an iteration.
struct HalfIteration {
    int64_t bit_errors;     // among all the frame's decisions, afterwards
    int64_t bdd_calls;      // a test pattern of Chase's search counts as one
    int64_t failures;       // components that it did not turn into a codeword
    int64_t miscorrections; // components that it changed into a wrong codeword
};

// The length of a trace: the most half-iterations of any attempt. For a zipper code these are the
// visits to each step, and a three-dimensional code has three in each iteration.
size_t half_iterations(const Code& code, const Plan& plan);

// Compares a decoder's decisions with the sent frame as the decoder runs. The decoder hands its
// decisions over and gets nothing back, so a traced run is the same as any other.
//
// The BDD calls of all attempts are added up, since all of them are work. The other counts are
// those of the attempt whose result the frame gets. All frames are a bit a byte, in bit 0.
class Tracer {
public:
    // `kernels` must outlive the tracer.
    Tracer(const DecoderKernels& kernels, const Code& code, const Plan& plan);

    // `sent` and `trace` must stay valid until the frame's last attempt has ended.
    void begin_frame(const uint8_t* sent, const SoftFrame& soft, HalfIteration* trace);

    // The decoder has just decoded a side of the SideMap. It may do so for several sides with the
    // same `half_iteration`, and their counts are then added.
    void count_side(size_t half_iteration, size_t side, const uint8_t* decisions);
    void count_errors(size_t half_iteration, const uint8_t* decisions, size_t first, size_t count);
    void count_bdd_calls(size_t half_iteration, size_t calls);

    // If the attempt is kept, its counts go into the trace. The errors of the final decisions are
    // recorded for its last half-iteration, and for all later ones.
    void end_attempt(const uint8_t* decisions, bool is_kept);

private:
    // The working memory for the sides of one kind.
    struct Kind {
        Kind(const Code& code, const SideMap& map, size_t kind);

        simd::Matrix sent;
        simd::Matrix before;
        simd::Matrix after;
        WordSyndromes syndromes;
    };

    const DecoderKernels& kernels_;
    size_t frame_bits_;
    std::unique_ptr<SideMap> map_;
    std::vector<Kind> kinds_;

    const uint8_t* sent_ = nullptr;
    HalfIteration* trace_ = nullptr;
    std::vector<uint8_t> received_; // the channel's decisions, with padding

    // For the attempt in hand.
    std::vector<uint8_t> before_;
    std::vector<HalfIteration> counts_;
    size_t last_ = 0; // the latest half-iteration that was counted
};

} // namespace gr::bmpgmdd
