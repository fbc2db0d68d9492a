// The kernels on bits and on matrices of bytes, which the codes and all layers above them use.
#pragma once

#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

struct CodeKernels {
    // to[j][i] = from[i][j]
    void (*transpose)(const Matrix& from, Matrix& to);

    // These permute a tile of 32 rows of 16 bytes, so that to[i][j] is from[i][j ^ i % 16] and
    // from[i ^ 16 ^ j][j].
    void (*xor_columns)(const uint8_t* from, size_t from_stride, uint8_t* to, size_t to_stride);
    void (*xor_rows)(const uint8_t* from, size_t from_stride, uint8_t* to, size_t to_stride);

    // Applies a linear map to bit 0 of the first `rows` rows, column by column. Row p of `planes`
    // gets byte p of the results. `tables` has 16 bytes for each four rows and each plane.
    void (*map_columns)(const Matrix& bits, size_t rows, const uint8_t* tables, Matrix& planes);

    // words[j] = column j of `planes`, lowest byte first. Writes a padded row of words.
    void (*join_planes)(const Matrix& planes, uint64_t* words);

    // Bit 0 of the top left corner, row by row.
    void (*copy_bits)(const uint8_t* from, size_t from_stride, size_t rows, size_t columns,
                      uint8_t* to, size_t to_stride);

    // Counts the positions below `length` at which the XOR of `terms` runs of field elements is 1,
    // and writes them if there are `terms` of them. Run i has its low bytes at low + offsets[i];
    // `high` is null in fields of up to 8 bits.
    size_t (*roots)(const uint8_t* low, const uint8_t* high, const uint32_t* offsets, size_t terms,
                    size_t length, uint16_t* positions);

    // A 1 for each value whose sign bit is clear: the least that any decoder has to do.
    void (*slice)(const float* values, size_t count, uint8_t* bits);

    // Between bytes and a bit a byte, most significant first.
    void (*pack)(const uint8_t* bits, size_t bytes, uint8_t* packed);
    void (*unpack)(const uint8_t* packed, size_t bytes, uint8_t* bits);

    // The number of bytes that differ in bit 0.
    size_t (*count_differences)(const uint8_t* a, const uint8_t* b, size_t count);
};

const CodeKernels& code_kernels();

} // namespace gr::bmpgmdd::simd
