// The soft output of a frame, from its input and the decisions that a decoder ended on.
//
// The decoders' own soft values are tuned to converge, and are not probabilities. So the posteriors
// come from one more iteration, of belief propagation around the decisions. Each component compares
// its decided word with all other codewords, which are modelled as random: any pattern of d or more
// flips is a codeword with probability 2^(k-n), or twice that if the code checks parity. The total
// likelihood of those codewords depends only on the distribution of the number of incorrect
// decisions. If a component's decisions are not a codeword, the only information is that at least
// one decision is incorrect.
//
// One iteration without prior information would be too cautious in a frame that is nearly decoded.
// So the first side starts with a weight on all decisions, in proportion to the fraction of its
// words that are codewords.
#pragma once

#include "codes/side_map.h"
#include "codes/word_syndromes.h"
#include "decoders/frame_decoder.h"

namespace gr::bmpgmdd {

// One object serves one thread.
class Posteriors {
public:
    // Both arguments must outlive the object.
    Posteriors(const DecoderKernels& kernels, const Code& code);

    // Writes n values each to `codeword` and `posterior`. `decisions` has the form of
    // `Outputs::decisions`, and is padded.
    void write(const SoftFrame& soft, const uint8_t* decisions, const FrameReport& report,
               uint8_t* codeword, float* posterior);

private:
    // The working memory for the sides of one kind, such as the rows or the columns.
    struct Kind {
        Kind(const Code& code, const SideMap& map, size_t kind);

        Bch component;
        simd::Matrix cells;
        simd::Matrix extrinsics;
        WordSyndromes syndromes;
        std::vector<uint8_t> is_codeword;
    };

    // Fills `extrinsics_` with the sum of the extrinsic values from the components of each bit.
    void propagate(const SoftFrame& soft, const uint8_t* decisions);

    // Gathers a side's cells, and finds which of its words are codewords.
    Kind& load(size_t side);

    uint8_t starting_weight(size_t side, Kind& words) const;
    void find_extrinsics(size_t side, Kind& words, std::vector<uint8_t>& frame);

    const DecoderKernels& kernels_;
    const Code& code_;
    std::unique_ptr<SideMap> map_;
    std::vector<Kind> kinds_;

    // These arrays are in the order of the frame. Extrinsic values are signed, as in
    // simd/cells/kernels.h.
    std::vector<uint8_t> cells_;
    std::vector<uint8_t> extrinsics_;
    std::vector<uint8_t> later_extrinsics_; // of one kind after the first
    std::vector<uint8_t> of_plausible_frames_;
    std::vector<uint8_t> scrambled_;
};

} // namespace gr::bmpgmdd
