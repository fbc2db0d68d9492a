#pragma once

#include "codes/code.h"

#include <gnuradio/bmpgmdd/decoder_config.h>

namespace gr::bmpgmdd {

// A flowgraph that compares a decoder's output with what was sent must buffer the sent bits for the
// decoder's delay, or else it would hang. So in a block, the window of an endless code has a limit,
// and the encoder and the BER sink ask for buffers that suit it.
constexpr int kMostStreamIterations = 100;

// Returns that delay in frames, which is 0 unless the code is endless.
size_t longest_delay(const Code& code);

// A configuration whose settings go together. All decoder blocks are made from one.
struct DecoderSettings : decoder_config {
    // Throws std::invalid_argument with the cause.
    explicit DecoderSettings(const decoder_config& config);

    size_t value_size() const { return input == input_format::floats ? sizeof(float) : 1; }
    bool is_packed() const { return output == output_format::packed_bytes; }

    Code parsed_code;
};

// From the arguments of the `make` functions. Throws std::invalid_argument for any two that exclude
// each other, which a configuration cannot express.
decoder_config config_from(const std::string& code, const decoder_options& options, bool int8_input,
                           bool hard_input, bool drop_bad, const std::string& frame_tag = "",
                           const std::string& length_tag = "");

} // namespace gr::bmpgmdd
