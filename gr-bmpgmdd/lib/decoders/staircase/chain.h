#pragma once

#include "codes/column_map.h"
#include "codes/staircase_code.h"
#include "decoders/components/side.h"
#include "decoders/frame_decoder.h"
#include "decoders/replaced_lines.h"

namespace gr::bmpgmdd {

// The decisions on the part of a staircase that is being decoded.
//
// Step i is the side whose words are a column of block i - 1 and a row of block i. So each block is
// kept twice, in two steps, and a flip updates both with their syndromes. The steps lie in a ring.
// Steps 0 and last + 1 are never decoded, and their weight stays zero.
class Chain {
public:
    Chain(const DecoderKernels& kernels, const StaircaseCode& code,
          const std::shared_ptr<const Bdd>& bdd, size_t window);

    // What the blocks so far say about whether the frame is plausible.
    struct Findings {
        double evidence = 0;
        bool has_replaced_line = false;
    };

    const StaircaseCode& code() const { return code_; }

    // Blocks and steps count from 1.
    int last() const { return code_.last_block(); }
    Side& step(int i) { return steps_[i % steps_.size()]; }

    // Block 0 begins a frame.
    void load(int block, const SoftFrame& soft);

    // Points the step's incoming pivots at those of its two neighbours.
    void listen(int i);

    void flip_syndromes(int i, const Places& places);
    void flip_cells(int i, const Places& places);

    // Writes the decisions on a block's sent bits to their place in a frame.
    void write_decisions(int block, uint8_t* frame);

    // Writes a block's information bits if it has any, and adds to the report and the findings.
    void read(int block, uint8_t* bits, FrameReport& report, Findings& findings);

private:
    void quantise(int block, const SoftFrame& soft);

    const DecoderKernels& kernels_;
    StaircaseCode code_;
    size_t side_;
    bool is_hard_ = false;
    std::vector<Side> steps_;
    std::vector<uint8_t> incoming_;

    // For the block that is being loaded.
    simd::Matrix block_;
    simd::Matrix transposed_;
    simd::Matrix parity_;
    ColumnMap as_first_half_;
    ColumnMap as_second_half_;
    std::vector<Syndrome> half_syndromes_;

    ReplacedLines replaced_lines_; // of the block that is being read
};

} // namespace gr::bmpgmdd
