#include "codes/column_map.h"

namespace gr::bmpgmdd {

ColumnMap::ColumnMap(const std::vector<uint64_t>& images, int bits, size_t columns)
    : rows_(images.size()), planes_((bits + 7) / 8, columns),
      tables_(simd::padded(rows_) / 4 * planes_.rows() * 16) {
    for (size_t row = 0; row < rows_; ++row) {
        for (size_t plane = 0; plane < planes_.rows(); ++plane) {
            uint8_t* table = &tables_[(row / 4 * planes_.rows() + plane) * 16];
            for (size_t nibble = 0; nibble < 16; ++nibble) {
                table[nibble] ^= (nibble >> row % 4 & 1) * (images[row] >> 8 * plane);
            }
        }
    }
}

const simd::Matrix& ColumnMap::apply(const simd::Kernels& kernels, const simd::Matrix& bits) {
    kernels.map_columns(bits, rows_, tables_.data(), planes_);
    return planes_;
}

} // namespace gr::bmpgmdd
