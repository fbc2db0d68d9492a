// Which of two overlapping frames fits a stream's soft values better.
#pragma once

#include <cstdint>
#include <vector>

namespace gr::bmpgmdd {

// The values run from the start of the earlier frame to the end of the later one, and a positive
// one means 1. The frames are their code bits. Returns +1 if the earlier frame fits clearly better,
// -1 if the later one does, and 0 if noise could explain the difference.
//
// Where the frames overlap, they explain the same values, so every difference counts. Elsewhere
// each has values and noise of its own, and only what exceeds four standard deviations counts.
// That part is left out unless `compares_ends`, since a fade would decide it over a long distance.
int better_fit(const std::vector<float>& values, const std::vector<uint8_t>& earlier,
               const std::vector<uint8_t>& later, bool compares_ends);

} // namespace gr::bmpgmdd
