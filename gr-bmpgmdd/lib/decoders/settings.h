#pragma once

#include "codes/code.h"

#include <gnuradio/bmpgmdd/decoder_config.h>

namespace gr::bmpgmdd {

// A flowgraph that compares a decoder's output with the sent bits must buffer those bits for the
// decoder's delay, or else the flowgraph would hang. So a block limits the window of an endless
// code, and the encoder and the BER sink request buffers for the longest window.
constexpr int kMostStreamIterations = 100;

// Returns the delay of the longest window in frames, which is 0 unless the code is endless.
size_t longest_delay(const Code& code);

// A configuration that has been checked for conflicting settings. Every decoder block is made from
// such a configuration.
struct DecoderSettings : decoder_config {
    // Throws std::invalid_argument with the cause.
    explicit DecoderSettings(const decoder_config& config);

    size_t value_size() const { return input == input_format::floats ? sizeof(float) : 1; }
    bool is_packed() const { return output == output_format::packed_bytes; }
    // Returns whether a byte of the output can span two frames that were not sent in a row.
    bool packs_across_gaps() const;

    Code parsed_code;
};

// Builds a configuration from the arguments of the `make` functions. Throws std::invalid_argument
// for two arguments that exclude each other, since a configuration cannot express that conflict.
decoder_config config_from(const std::string& code, const decoder_options& options, bool int8_input,
                           bool hard_input, bool drop_bad, const std::string& frame_tag = "",
                           const std::string& length_tag = "");

} // namespace gr::bmpgmdd
