#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gr::bmpgmdd {

//! How to decode. An option that is not set takes the algorithm's default.
struct decoder_options {
    std::string algorithm = "bmp-gmdd";
    //! At most this many passes over all rows and then all columns, the tail included.
    //! For a staircase, the length of the window in blocks.
    int iterations = 10;
    //! How many of them are plain iBDD, in the algorithms with weights. The default is 2.
    std::optional<int> tail;
    //! One for each iteration before the tail, in LLR units. Empty takes the defaults.
    std::vector<double> weights;
    //! What to multiply the input by to get true LLRs. The default finds it frame by frame.
    std::optional<double> llr_scale;
    //! The bit that a positive soft value stands for.
    int positive_bit = 1;
    //! Threads take whole frames.
    int threads = 1;
    //! The least reliable bits that a Chase search flips.
    int test_bits = 5;
    //! For a staircase, the passes over the window after each new block.
    std::optional<int> passes = std::nullopt;
};

} // namespace gr::bmpgmdd
