#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gr::bmpgmdd {

// The fields are written by tools/write_options.py.

//! How to decode. An option that is not set, or is empty, is left to the decoder.
struct decoder_options {
    std::string algorithm = "bmp-gmdd";
    //! The maximum number of iterations, including the tail. One iteration decodes all rows and
    //! then all columns. For a staircase code, this is the length of the window in blocks. For
    //! oFEC, it is the number of times that each component word is decoded.
    int iterations = 10;
    //! The number of final iterations that run plain iBDD. It applies to the algorithms that have
    //! weights: bmp-gmdd, igmdd-sr and ibdd-sr. The default is 2, or iterations - 1 if that is
    //! smaller.
    std::optional<int> tail = std::nullopt;
    //! The weights with which the decisions of a row or column are added to the channel LLRs, in
    //! LLR units. Give one weight for each iteration before the tail. The default is chosen for the
    //! code.
    std::vector<double> weights = {};
    //! The factor that converts the input to true LLRs. With auto, the decoder estimates the factor
    //! for each frame.
    std::optional<double> llr_scale = std::nullopt;
    //! The bit that a positive soft value stands for. GNU Radio uses 1, and the BMP-GMDD paper uses
    //! 0.
    int positive_bit = 1;
    //! The number of decoding threads. The output does not depend on it.
    int threads = 1;
    //! The number of least reliable bits that the Chase search flips in each component word. It
    //! applies to tpd, bmp-chase and auto.
    int test_bits = 5;
    //! The number of decoding passes over the window of a staircase code after each new block. The
    //! default is chosen for the algorithm.
    std::optional<int> passes = std::nullopt;
    //! Whether to post-process a frame of a product code that fails in only a few rows and columns.
    //! The decoder flips the bits where those rows and columns cross and then continues, which
    //! lowers the error floor.
    bool post_process = false;
};

} // namespace gr::bmpgmdd
