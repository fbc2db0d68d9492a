#include "codes/column_map.h"

#include <array>

namespace gr::bmpgmdd {
namespace {

// Entry b has the bits of b, one per byte, least significant first.
constexpr auto kSpread = [] {
    std::array<std::array<uint8_t, 8>, 256> spread{};
    for (size_t i = 0; i < 8 * spread.size(); ++i) {
        spread[i / 8][i % 8] = i / 8 >> i % 8 & 1;
    }
    return spread;
}();

} // namespace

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

const simd::Matrix& ColumnMap::apply(const simd::CodeKernels& kernels, const simd::Matrix& bits) {
    kernels.map_columns(bits, rows_, tables_.data(), planes_);
    return planes_;
}

void write_as_rows(const simd::Matrix& planes, size_t bits, simd::Matrix& to, size_t first) {
    const size_t stride = to.stride();
    const size_t rows = planes.columns();
    for (size_t plane = 0; plane < planes.rows(); ++plane) {
        const uint8_t* bytes = planes[plane];
        const size_t column = first + 8 * plane;
        uint8_t* at = to[0] + column;
        const size_t count = column + 8 <= stride ? 8 : first + bits - column;
        for (size_t row = 0; row < rows; ++row) {
            // A copy of a constant size is one store.
            count == 8 ? std::memcpy(at + row * stride, kSpread[bytes[row]].data(), 8)
                       : std::memcpy(at + row * stride, kSpread[bytes[row]].data(), count);
        }
    }
}

} // namespace gr::bmpgmdd
