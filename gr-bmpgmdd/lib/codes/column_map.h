#pragma once

#include "simd/codes/kernels.h"

#include <vector>

namespace gr::bmpgmdd {

// A linear map over GF(2), applied to all columns of a bit matrix in parallel. It computes the
// decoders' syndromes and the encoder's parity bits.
class ColumnMap {
public:
    // `images[i]` is the image of a 1 in row i, and has at most `bits` bits.
    ColumnMap(const std::vector<uint64_t>& images, int bits, size_t columns);

    // Row p of the result holds byte p of each column's image.
    const simd::Matrix& apply(const simd::CodeKernels& kernels, const simd::Matrix& bits);

    // These two functions serve kernels that apply the map themselves, as `map_columns` does.
    const uint8_t* tables() const { return tables_.data(); }
    size_t planes() const { return planes_.rows(); }

private:
    size_t rows_;
    simd::Matrix planes_;
    std::vector<uint8_t> tables_;
};

// Writes the `bits` bits of each column's image into a row of `to`, one bit per byte, starting at
// column `first`. It may also write zeros into the padding that follows.
void write_as_rows(const simd::Matrix& planes, size_t bits, simd::Matrix& to, size_t first);

} // namespace gr::bmpgmdd
