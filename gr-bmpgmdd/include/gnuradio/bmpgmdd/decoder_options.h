#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gr::bmpgmdd {

// The fields are written by tools/write_options.py.

//! How to decode. An option that is not set, or is empty, is left to the decoder.
struct decoder_options {
    std::string algorithm = "bmp-gmdd";
    //! The most iterations over all rows and then all columns, the tail included; for a staircase,
    //! the length of the window in blocks; for oFEC, how often each word is decoded.
    int iterations = 10;
    //! How many iterations at the end are plain iBDD, in the algorithms with weights. Default: 2,
    //! or fewer if no other would be left.
    std::optional<int> tail = std::nullopt;
    //! What a row's or a column's decision counts for, in LLR units: one weight for each iteration
    //! before the tail. Default: by the code.
    std::vector<double> weights = {};
    //! What to multiply the input by to get true LLRs; by default it is found frame by frame.
    std::optional<double> llr_scale = std::nullopt;
    //! The bit that a positive value means: 1 in GNU Radio, and 0 in the paper.
    int positive_bit = 1;
    //! Each takes whole frames, so the result does not depend on their number.
    int threads = 1;
    //! How many of the least reliable bits tpd, bmp-chase and auto try to flip.
    int test_bits = 5;
    //! For a staircase, the sweeps of the window after each new block. Default: by the algorithm.
    std::optional<int> passes = std::nullopt;
    //! When a product code's frame fails in a few rows or columns, flip the bits where they cross
    //! and go on, which lowers the error floor.
    bool post_process = false;
};

} // namespace gr::bmpgmdd
