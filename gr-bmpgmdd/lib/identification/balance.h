#pragma once

#include <algorithm>

namespace gr::bmpgmdd {

// Zeros are a word of every code, and ones are a word of many. So a window that has little else
// says nothing about the code.
constexpr bool is_lopsided(int ones, int length) {
    return std::min(ones, length - ones) < std::max(1, length / 4);
}

} // namespace gr::bmpgmdd
