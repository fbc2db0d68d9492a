#include "decoders/product/miscorrection.h"

#include <cmath>

namespace gr::bmpgmdd {

int octaves(const Grid& grid) {
    return std::ilogb(2 * grid.rows.count() * grid.columns.count() - 1);
}

// Near the waterfall, true errors exceed this limit in a few frames of a hundred, at lengths from
// 31 to 512.
bool may_be_miscorrected(const Grid& grid) {
    return grid.kernels.rows_overlap(grid.rows.cells, 5 * octaves(grid) - 6);
}

} // namespace gr::bmpgmdd
