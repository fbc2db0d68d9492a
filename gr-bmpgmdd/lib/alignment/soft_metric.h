// Decides which of two overlapping frames fits the soft values of a stream better.
#pragma once

#include <cstdint>
#include <vector>

namespace gr::bmpgmdd {

// `values` runs from the start of the earlier frame to the end of the later frame, and a positive
// value means 1. `earlier` and `later` are the code bits of the frames. Returns +1 if the earlier
// frame fits clearly better, -1 if the later frame does, and 0 if noise could explain the
// difference.
//
// Where the frames overlap, they explain the same values, so every difference counts. At the two
// ends, each frame has its own values and noise, so only the part of the difference beyond four
// standard deviations counts. The ends are ignored unless `compares_ends` is set, because a fade
// would decide the comparison of long ends.
int better_fit(const std::vector<float>& values, const std::vector<uint8_t>& earlier,
               const std::vector<uint8_t>& later, bool compares_ends);

} // namespace gr::bmpgmdd
