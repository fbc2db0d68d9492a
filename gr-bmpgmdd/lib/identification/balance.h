#pragma once

#include <algorithm>

namespace gr::bmpgmdd {

// Returns whether a window is nearly all zeros or nearly all ones. Such a window is no evidence for
// a code, since all zeros are a word of every code, and all ones are a word of many codes.
constexpr bool is_unbalanced(int ones, int length) {
    return std::min(ones, length - ones) <= length / 8;
}

} // namespace gr::bmpgmdd
