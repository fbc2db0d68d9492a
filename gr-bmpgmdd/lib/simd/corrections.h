#pragma once

#include "simd/matrix.h"

#include <algorithm>
#include <vector>

namespace gr::bmpgmdd::simd {

// Counts of the decisions in a matrix that differ from the channel's.
struct Corrections {
    Corrections(size_t rows, size_t columns) : by_row(rows), by_column(padded(columns)) {}

    // Derives `total` and `most_in_row` from `by_row`. The types of the two variables are narrow so
    // that the loop is vectorised.
    void sum_rows() {
        uint32_t sum = 0;
        int16_t most = 0;
        for (const uint16_t count : by_row) {
            sum += count;
            most = std::max(most, static_cast<int16_t>(count));
        }
        total = sum;
        most_in_row = most;
    }

    size_t total = 0;
    size_t most_in_row = 0;
    std::vector<uint16_t> by_row;
    std::vector<uint8_t> by_column; // up to 255
};

} // namespace gr::bmpgmdd::simd
