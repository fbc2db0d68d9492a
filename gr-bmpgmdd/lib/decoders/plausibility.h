// Whether a codeword lies nearer to the input than noise would come by chance.
//
// Given the soft values, it takes -log2 P(decisions) bits to say which of their signs the decoder
// overruled. If that surprisal is e bits less than the code's redundancy, then at most 2^-e of all
// patterns of signs lie that near to any codeword, by Kraft's inequality. This is Forney's erasure
// rule with noise as the rival. It holds for any code, any sizes of the values and any erasures.
#pragma once

#include "simd/kernels.h"

namespace gr::bmpgmdd {

// Inputs with random signs have this much evidence less than one time in 128.
constexpr double kPlausibleEvidence = 7;

// With fewer parity bits, even a frame with no noise lacks it.
constexpr int kLeastRedundancy = 10;

// The bits by which the cells' surprisal is below `redundancy`, which is how many of them are
// neither information bits nor known. A large surplus is only estimated.
double evidence(const simd::Kernels& kernels, simd::Rows cells, int redundancy);

} // namespace gr::bmpgmdd
