// The kernels on bits and on matrices of bytes. lib/codes and all layers above it use them.
#pragma once

#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

struct CodeKernels {
    // to[j][i] = from[i][j]
    void (*transpose)(const Matrix& from, Matrix& to);

    // These kernels permute a tile of 32 rows of 16 bytes. `xor_columns` sets to[i][j] to
    // from[i][j ^ i % 16], and `xor_rows` sets it to from[i ^ 16 ^ j][j].
    void (*xor_columns)(const uint8_t* from, size_t from_stride, uint8_t* to, size_t to_stride);
    void (*xor_rows)(const uint8_t* from, size_t from_stride, uint8_t* to, size_t to_stride);

    // Applies a linear map to bit 0 of the first `rows` rows, column by column. Row p of `planes`
    // receives byte p of the results. `tables` has 16 bytes per group of four rows and per plane.
    void (*map_columns)(const Matrix& bits, size_t rows, const uint8_t* tables, Matrix& planes);

    // words[j] = column j of `planes`, lowest byte first. Writes a padded row of words.
    void (*join_planes)(const Matrix& planes, uint64_t* words);

    // Copies bit 0 of each byte in the top left `rows` by `columns` corner of a matrix.
    void (*copy_bits)(const uint8_t* from, size_t from_stride, size_t rows, size_t columns,
                      uint8_t* to, size_t to_stride);

    // Counts the positions below `length` at which the XOR of `terms` runs of field elements is 1.
    // It writes these positions only if their number equals `terms`. Run i has its low bytes at low
    // + offsets[i]. `high` is null for fields of up to 8 bits.
    size_t (*roots)(const uint8_t* low, const uint8_t* high, const uint32_t* offsets, size_t terms,
                    size_t length, uint16_t* positions);

    // Writes a 1 for each value whose sign bit is clear. This is the minimum work of any decoder.
    void (*slice)(const float* values, size_t count, uint8_t* bits);

    // These kernels convert between packed bytes and one bit per byte, most significant bit first.
    void (*pack)(const uint8_t* bits, size_t bytes, uint8_t* packed);
    void (*unpack)(const uint8_t* packed, size_t bytes, uint8_t* bits);

    // Returns the number of bytes that differ in bit 0.
    size_t (*count_differences)(const uint8_t* a, const uint8_t* b, size_t count);
};

const CodeKernels& code_kernels();

} // namespace gr::bmpgmdd::simd
