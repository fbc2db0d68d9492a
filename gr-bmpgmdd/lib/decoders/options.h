#pragma once

#include "codes/code.h"
#include "decoders/registry.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

constexpr int kMaxIterations = 1000;
constexpr int kMaxPasses = 100;
constexpr int kMaxThreads = 256;

// These throw std::invalid_argument, naming what is wrong.
const AlgorithmEntry& find_algorithm(const std::string& name);

// Whether the algorithm can decode the code at all.
bool suits(const AlgorithmEntry& algorithm, const Code& code);

// For where no one has the sent word.
void refuse_genie(const decoder_options& options);

// Fills in the defaults, and rounds the weights to what the decoders use.
decoder_options resolve(const Code& code, decoder_options options);

} // namespace gr::bmpgmdd
