#pragma once

#include "simd/demapping.h"

namespace gr::bmpgmdd {

// Splits the bits of a constellation's labels into as many factors as it can, with the points
// multiplied by `scale`.
//
// Two bits can be weighed apart if the change that one makes to x and to |x|^2 never depends on the
// other. A Gray QAM has a factor for each axis, at any rotation, and QPSK one for each bit.
std::vector<simd::Factor> factorise(const std::vector<simd::Symbol>& points, int bits,
                                    double scale);

} // namespace gr::bmpgmdd
