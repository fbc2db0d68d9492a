#pragma once

#include "simd/tables.h"

namespace gr::bmpgmdd::simd {

// The pivots of the components that cross a side, by position. See cell::pivot.
//
// Usually every component of a side is crossed by the same components, so there is one padded row
// of pivots. In oFEC, each group of 16 components has its own row. A component finds its pivots in
// that row by XORing each position with its number in the group. The kernels do this with a byte
// shuffle.
struct Incoming {
    static constexpr size_t kPermutedLength = 256;

    const uint8_t* row_of(size_t component) const {
        return first + (is_permuted ? component / kRun * kPermutedLength : 0);
    }
    uint8_t at(size_t component, size_t position) const {
        return row_of(component)[position ^ (is_permuted ? component % kRun : 0)];
    }

    const uint8_t* first = nullptr;
    bool is_permuted = false; // only for components of kPermutedLength
};

} // namespace gr::bmpgmdd::simd
