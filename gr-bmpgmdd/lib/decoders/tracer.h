#pragma once

#include "codes/side_map.h"
#include "codes/word_syndromes.h"
#include "decoders/frame_decoder.h"
#include "decoders/plan.h"

namespace gr::bmpgmdd {

// What a decoder did in half an iteration.
struct HalfIteration {
    int64_t bit_errors;     // among all the frame's decisions, afterwards
    int64_t bdd_calls;      // a test pattern of a Chase search counts as one call
    int64_t failures;       // components that were not turned into a codeword
    int64_t miscorrections; // components that were changed into an incorrect codeword
};

// Returns the length of a trace, which is the maximum number of half-iterations of any attempt. For
// a zipper code these are the visits to each step, and a three-dimensional code has three per
// iteration.
size_t half_iterations(const Code& code, const Plan& plan);

// Compares a decoder's decisions with the sent frame as the decoder runs. The tracer returns
// nothing to the decoder, so tracing does not change the decoding.
//
// The BDD calls of all attempts are added up, since all of them are work. The other counts come
// from the attempt whose result is kept. All frames have one bit per byte, in bit 0.
class Tracer {
public:
    // `kernels` must outlive the tracer.
    Tracer(const DecoderKernels& kernels, const Code& code, const Plan& plan);

    // `sent` and `trace` must stay valid until the frame's last attempt has ended.
    void begin_frame(const uint8_t* sent, const SoftFrame& soft, HalfIteration* trace);

    // The decoder calls these functions after it has decoded a side of the SideMap. Several sides
    // may have the same `half_iteration`, and their counts are then added.
    void count_side(size_t half_iteration, size_t side, const uint8_t* decisions);
    void count_errors(size_t half_iteration, const uint8_t* decisions, size_t first, size_t count);
    void count_bdd_calls(size_t half_iteration, size_t calls);

    // If the attempt is kept, its counts go into the trace. The errors of the final decisions are
    // recorded for its last half-iteration, and for all later ones.
    void end_attempt(const uint8_t* decisions, bool is_kept);

private:
    // The working memory for the sides of one kind, such as the rows or the columns.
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

    // These members describe the current attempt.
    std::vector<uint8_t> before_;
    std::vector<HalfIteration> counts_;
    size_t last_ = 0; // the latest half-iteration that was counted
};

} // namespace gr::bmpgmdd
