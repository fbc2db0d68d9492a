#pragma once

#include "codes/zipper_code.h"
#include "decoders/replaced_lines.h"

namespace gr::bmpgmdd {

// The evidence that some blocks give for the tests of plausibility.h and replaced_lines.h.
struct Findings {
    bool are_plausible(int crc_bits) const;

    double evidence = 0;
    bool has_replaced_line = false;
};

// Reads the results from the cells of a block that has left the window.
class BlockReader {
public:
    // Both arguments must outlive the reader.
    BlockReader(const DecoderKernels& kernels, const ZipperCode& code);

    // Writes the information bits of step i to their place in `bits`, and returns how many
    // decisions of its block differ from the channel's.
    int read(Step i, simd::Rows block, uint8_t* bits);

    // Adds the block that was last read to the findings.
    void judge(bool is_hard, Findings& findings);

private:
    const DecoderKernels& kernels_;
    const ZipperCode& code_;

    // These describe the block that was last read.
    Step step_ = kNoStep;
    simd::Rows block_{};
    ReplacedLines replaced_lines_;
};

} // namespace gr::bmpgmdd
