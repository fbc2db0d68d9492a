// A *line* is a row or a column. To make a codeword of a frame that is shifted or partly inverted,
// the decoder has to replace much of a few lines, against values of normal magnitude. So a frame is
// not plausible if a few lines have more strong corrections than chance would give them.
//
// A correction is *strong* if its value has at least half the frame's mean magnitude. In a correct
// frame, a strong correction is equally likely in every row. Given their total, the count in any j
// rows is therefore binomial. The limit is the count that some j rows or columns reach in one frame
// of 10,000, by the union bound.
//
// A fade increases the errors of one line. At an SNR where the code works, a fade gives at most
// about one strong error in 256 bits, or one in 32 bits if all errors are strong, as with hard
// decisions. So the total is assumed to be at least that large. A line whose corrections are mostly
// weak has faded or been erased, and is exempt.
//
// A CRC is the better test, so a frame that has passed a CRC skips this test.
#pragma once

#include "decoders/kernels.h"

namespace gr::bmpgmdd {

// The part of a matrix that came from the channel. The other cells are certain zeros.
struct Received {
    size_t rows;
    size_t columns;
    size_t bits;
    bool is_hard; // if set, the magnitudes cannot show a fade
};

class ReplacedLines {
public:
    // `rows` and `columns` give the size of the matrix. `frame_lines` counts the rows and columns
    // of the complete frame, of which the matrix may be a part.
    ReplacedLines(size_t rows, size_t columns, size_t frame_lines);

    // Returns whether the counts in `corrections` allow a replaced line.
    bool are_possible(Received received) const;

    // Returns whether the matrix has a replaced line. `corrections` must hold the counts for these
    // cells. This test is slow, so call `are_possible` first.
    bool are_in(simd::Rows cells, Received received);

    simd::Corrections corrections;

private:
    // Returns whether a line with `count` corrections, of any magnitude, has clearly more than the
    // other lines. Only such lines are examined, and most frames have none.
    bool stands_out(size_t count, size_t lines) const;

    size_t frame_lines_;
    // A line stands out if the mean count of the other lines is below the entry for the line's own
    // count.
    std::vector<double> mean_below_;
    std::vector<size_t> strong_counts_; // the strong corrections of each line that stands out
};

} // namespace gr::bmpgmdd
