#pragma once

#include <cstddef>

namespace gr::bmpgmdd::simd {

// A filter for complex values, tabulated at some phases between two of them. Each phase has a row
// of taps, oldest value first, each tap for I and again for Q.
struct Polyphase {
    static constexpr size_t kSpanMultiple = 4;

    const float* taps;
    size_t span; // in values
    size_t phases;
};

} // namespace gr::bmpgmdd::simd
