// What each layout means: where every bit on the wire lies in the matrix. Places count row by row.
#pragma once

#include "codes/code.h"

namespace gr::bmpgmdd {

constexpr int kBesideMatrix = -1;

// For each bit of a frame, its place in the matrix.
std::vector<int> frame_places(const ProductCode& code);

// For each bit of a message, its place in the corner.
std::vector<int> message_places(const ProductCode& code);

// For each bit of a frame of `to`, its index in a frame of `from`. The two differ only in their
// order.
std::vector<int> reordering(const Code& from, const Code& to);

// The interleaver sends a diagonal at a time: one bit from each row, evenly spread over the
// columns. This is the column at which diagonal 0 crosses a row. Each later one lies a column
// further right.
inline int diagonal_start(const ProductCode& code, int row) {
    return row * code.rows.n() / code.columns.n();
}

} // namespace gr::bmpgmdd
