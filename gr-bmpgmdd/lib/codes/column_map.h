#pragma once

#include "simd/codes/kernels.h"

#include <vector>

namespace gr::bmpgmdd {

// A linear map over GF(2), applied to every column of a bit matrix at once. It gives the decoders
// their syndromes and the encoder its parity bits.
class ColumnMap {
public:
    // `images[i]` is the image of a 1 in row i, and has at most `bits` bits.
    ColumnMap(const std::vector<uint64_t>& images, int bits, size_t columns);

    // Row p of the result holds byte p of each column's image.
    const simd::Matrix& apply(const simd::CodeKernels& kernels, const simd::Matrix& bits);

    // For kernels that apply the map themselves, as `map_columns` does.
    const uint8_t* tables() const { return tables_.data(); }
    size_t planes() const { return planes_.rows(); }

private:
    size_t rows_;
    simd::Matrix planes_;
    std::vector<uint8_t> tables_;
};

// Writes the `bits` bits of each column's image as a row of bytes, from column `first` of `to` on.
// Zeros can follow them in the padding.
void write_as_rows(const simd::Matrix& planes, size_t bits, simd::Matrix& to, size_t first);

} // namespace gr::bmpgmdd
