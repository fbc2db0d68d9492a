#pragma once

#include "simd/matrix.h"

#include <vector>

namespace gr::bmpgmdd::simd {

// How many decisions of a matrix differ from the channel's.
struct Corrections {
    Corrections(size_t rows, size_t columns) : by_row(rows), by_column(padded(columns)) {}

    size_t total = 0;
    size_t most_in_row = 0;
    std::vector<uint16_t> by_row;
    std::vector<uint8_t> by_column; // up to 255
};

} // namespace gr::bmpgmdd::simd
