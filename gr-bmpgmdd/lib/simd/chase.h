// The limits of Chase's search. Its reliabilities and metrics count steps, as cells do.
#pragma once

#include <cstdint>

namespace gr::bmpgmdd::simd {

constexpr int kMaxTestBits = 10;

// A candidate codeword's metric is the sum of the reliabilities over its flips (Chase's analog
// weight), up to a limit. Of two candidates, the one with the smaller is the better.
constexpr uint8_t kMostMetric = 254;
constexpr uint8_t kNoCandidate = 255;

} // namespace gr::bmpgmdd::simd
