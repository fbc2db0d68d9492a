// The layouts: where each bit on the wire lies in a product code's matrix, and how it gets there.
// A place in the matrix counts row by row. docs/formats.md defines each layout.
#pragma once

#include "codes/code.h"
#include "simd/codes/kernels.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::bmpgmdd {

constexpr int kBesideMatrix = -1;

// For each bit of a frame, its place in the matrix.
std::vector<int> frame_places(const ProductCode& code);

// For each information bit, its place in the corner.
std::vector<int> info_places(const ProductCode& code);

// Turns the soft values of a frame of one code into those of another, which differs only in the
// order of its bits.
class Reordering {
public:
    Reordering(const Code& from, const Code& to);

    void apply(const float* from, float* to) const;

private:
    std::vector<int> indices_; // in `from`, for each value of `to`
    std::vector<float>
        signs_; // which differ if the code is scrambled, since that follows the order
};

// Moves bytes between two arrays by a fixed permutation. Most are a few long runs, forwards or
// backwards, and it copies those whole.
class Permutation {
public:
    Permutation() = default;

    // Byte i of one array belongs at places[i] of the other, or nowhere if that is negative.
    explicit Permutation(const std::vector<int>& places);

    void scatter(const uint8_t* ordered, uint8_t* placed) const { copy<true>(ordered, placed); }
    void gather(const uint8_t* placed, uint8_t* ordered) const { copy<false>(placed, ordered); }

private:
    // Both ends are given by their lowest byte.
    struct Run {
        uint32_t index;
        uint32_t place;
        uint32_t length;
    };

    template <bool Scatters> void copy(const uint8_t* from, uint8_t* to) const;

    std::vector<Run> forwards_;
    std::vector<Run> backwards_;
    std::vector<Run> single_bytes_;
};

// Applies a layout to a bit or a cell a byte. Bytes that have no counterpart are left as they are.
// One object serves one thread.
class LayoutMap {
public:
    // The rows of the matrix are `stride` bytes apart, and those of its corner follow each other.
    LayoutMap(const simd::CodeKernels& kernels, const ProductCode& code, size_t stride);

    void to_matrix(const uint8_t* frame, uint8_t* matrix);
    void to_frame(const uint8_t* matrix, uint8_t* frame);

    void to_corner(const uint8_t* info, uint8_t* corner) const { info_.scatter(info, corner); }
    void to_info(const uint8_t* corner, uint8_t* info) const { info_.gather(corner, info); }

private:
    // Byte by byte, an interleaver would take as long as the decoder. So its frame is copied into a
    // matrix with a diagonal in each row. Once that is transposed, each row only needs rotating.
    // The layout :columns uses the same steps, and its rows are rotated by zero.
    struct Diagonals {
        simd::Matrix in_rows;
        simd::Matrix in_columns;
        Permutation rotations;
    };

    const simd::CodeKernels& kernels_;
    Permutation frame_;
    Permutation info_;
    std::optional<Diagonals> diagonals_;
};

} // namespace gr::bmpgmdd
