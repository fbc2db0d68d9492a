#pragma once

#include "simd/kernels.h"

namespace gr::bmpgmdd {

// A linear map over GF(2), applied to every column of a bit matrix at once. It gives the decoders
// their syndromes and the encoder its parity bits.
class ColumnMap {
public:
    // `images[i]` is the image of a 1 in row i, and has at most `bits` bits.
    ColumnMap(const std::vector<uint64_t>& images, int bits, size_t columns);

    // Row p of the result holds byte p of each column's image.
    const simd::Matrix& apply(const simd::Kernels& kernels, const simd::Matrix& bits);

private:
    size_t rows_;
    simd::Matrix planes_;
    std::vector<uint8_t> tables_;
};

} // namespace gr::bmpgmdd
