// To make a codeword of a frame that is shifted or partly inverted, the decoder has to replace much
// of a few rows or columns, against values that are as strong as any. So a frame is not plausible
// if a few lines have more strong corrections than chance would give them.
//
// A correction is strong if its value has at least half the frame's mean magnitude. In a right
// frame each falls on any row alike, so given their total, the count in any j rows is binomial. The
// limit is the count that some j rows or columns reach in one frame of 10,000, by the union bound.
//
// A fade raises the errors of one line. Where a code works, that gives at most about one strong
// error in 256 bits, or one in 32 if all errors are strong, as in hard decisions. So the total is
// taken as no less than that. A line whose corrections are mostly weak has faded away or been
// erased, and is exempt.
//
// A CRC is the better test, so a frame that has passed one is not judged by this.
#pragma once

#include "decoders/kernels.h"

namespace gr::bmpgmdd {

// The part of a matrix that came from the channel. The other cells are certain zeros.
struct Received {
    size_t rows;
    size_t columns;
    size_t bits;
    bool is_hard; // so the values' sizes cannot show a fade
};

class ReplacedLines {
public:
    // For a matrix of this size. `frame_lines` counts the rows and columns of the whole frame, of
    // which the matrix may be a part.
    ReplacedLines(size_t rows, size_t columns, size_t frame_lines);

    // Whether `corrections` alone leave it open that there are any.
    bool are_possible(Received received) const;

    // Whether the matrix has any. `corrections` must be those of its cells. This is slow, so ask
    // `are_possible` first.
    bool are_in(simd::Rows cells, Received received);

    simd::Corrections corrections;

private:
    // Whether one of so many lines has more corrections, of any size, than the others. Only such
    // lines are looked at, and most frames have none.
    bool stands_out(size_t count, size_t lines) const;

    size_t frame_lines_;
    // For each count, the mean of the other lines below which it stands out.
    std::vector<double> mean_below_;
    std::vector<size_t> strong_counts_; // the strong corrections of each line that stands out
};

} // namespace gr::bmpgmdd
