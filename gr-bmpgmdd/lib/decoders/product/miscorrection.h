#pragma once

#include "decoders/product/grid.h"

namespace gr::bmpgmdd {

// The LLRs of a code's waterfall rise with this: log2 of the frame's size, rounded up.
int octaves(const Grid& grid);

// Whether the codeword in the grid may be a wrong one, which BMP-GMDD can end on where Chase's
// metrics would avoid it. A wrong codeword turns the bits where d rows cross d columns, and most of
// them against the channel, so two rows are doubtful in the same columns. True errors seldom line
// up so, except in a fade, which is best left to a search too.
bool may_be_miscorrected(const Grid& grid);

} // namespace gr::bmpgmdd
