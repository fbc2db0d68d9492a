#pragma once

#include <algorithm>

namespace gr::bmpgmdd {

// Zeros are a word of every code, and ones are a word of many. So a window that has little else
// says nothing about the code.
constexpr bool is_lopsided(int ones, int length) {
    return 4 * (std::min(ones, length - ones) + 1) <= length;
}

} // namespace gr::bmpgmdd
