// To make a codeword of a frame that is shifted or partly inverted, the decoder has to replace much
// of a few rows or columns, against values that are as strong as any. So a frame is not plausible
// if a few lines have more strong corrections than chance would give them.
//
// A correction is strong if its value has at least half the frame's mean magnitude. In a right
// frame each falls on any row alike, so given their total, the count in any j rows is binomial. The
// limit is the count that some j rows or columns reach in one frame of 10,000, by the union bound.
//
// A fade raises the errors of one line. Where a code works, that gives at most about one strong
// error in 256 bits, so the total is taken as no less than that. A line whose corrections are
// mostly weak has faded away or been erased, and is exempt.
#pragma once

#include "simd/kernels.h"

namespace gr::bmpgmdd {

// The part of a matrix that came from the channel. The other cells are certain zeros.
struct Received {
    size_t rows;
    size_t columns;
    size_t bits;
};

// `frame_lines` counts the rows and columns of the whole frame, of which the cells may be a part.
bool has_replaced_line(simd::Rows cells, const simd::Corrections& corrections, Received received,
                       size_t frame_lines);

} // namespace gr::bmpgmdd
