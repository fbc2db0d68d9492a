// The limits of Chase's search. Its reliabilities and metrics are in steps of 1/4 LLR, as in a
// cell.
#pragma once

#include <cstdint>

namespace gr::bmpgmdd::simd {

constexpr int kMaxTestBits = 10;

// A candidate codeword's metric is the sum of the reliabilities of the bits that it flips (Chase's
// analog weight), up to this limit. The candidate with the smaller metric is better.
constexpr uint8_t kMostMetric = 254;
constexpr uint8_t kNoCandidate = 255;

} // namespace gr::bmpgmdd::simd
