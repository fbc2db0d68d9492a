#pragma once

#include "codes/code.h"
#include "decoders/registry.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

// `find_algorithm` and `resolve` throw std::invalid_argument with the cause.
const AlgorithmEntry& find_algorithm(std::string_view name);

// Returns whether the algorithm can decode the code at all.
bool suits(const AlgorithmEntry& algorithm, const Code& code);

// Fills in the defaults, and rounds the weights to what the decoders use.
decoder_options resolve(const Code& code, decoder_options options);

// Returns the options, or the options of `auto` if `resolve` refuses them for this code. In that
// case the reason is written to `refusal`, unless `refusal` is null.
decoder_options options_or_auto(const Code& code, const decoder_options& options,
                                std::string* refusal = nullptr);

// Returns a warning for each option that is set but has no effect on this code or algorithm. Each
// warning starts with the option's name, which the Python package relies on to group them.
std::vector<std::string> unused_options(const Code& code, const decoder_options& options);

// Returns `count` rising weights, derived from the tuned code that is most similar to this code.
std::vector<double> default_weights(const Code& code, const std::string& algorithm, int count);

} // namespace gr::bmpgmdd
