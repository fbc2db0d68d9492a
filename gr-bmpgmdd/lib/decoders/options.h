#pragma once

#include "codes/code.h"
#include "decoders/registry.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

// These throw std::invalid_argument, naming what is wrong.
const AlgorithmEntry& find_algorithm(std::string_view name);

// Whether the algorithm can decode the code at all.
bool suits(const AlgorithmEntry& algorithm, const Code& code);

// Fills in the defaults, and rounds the weights to what the decoders use.
decoder_options resolve(const Code& code, decoder_options options);

// Returns the options, or those of `auto` if `resolve` refuses them for this code. The reason for
// that then goes to `refusal`, if that is given.
decoder_options options_or_auto(const Code& code, const decoder_options& options,
                                std::string* refusal = nullptr);

// A sentence for each option that is set, but has no effect on this code or algorithm. It
// starts with the option's name.
std::vector<std::string> unused_options(const Code& code, const decoder_options& options);

// `count` rising weights, from the tuned code that is most like this one.
std::vector<double> default_weights(const Code& code, const std::string& algorithm, int count);

} // namespace gr::bmpgmdd
