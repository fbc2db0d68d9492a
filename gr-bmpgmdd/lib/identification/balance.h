#pragma once

#include <algorithm>

namespace gr::bmpgmdd {

// Zeros are a word of every code, and ones are a word of many. So a window that has little else
// is no evidence for a code.
constexpr bool is_lopsided(int ones, int length) {
    return std::min(ones, length - ones) <= length / 8;
}

} // namespace gr::bmpgmdd
