// A layout maps each transmitted bit to a *place* in a product code's matrix. Places are numbered
// row by row. docs/reference/code-formats.md defines each layout.
#pragma once

#include "codes/code.h"
#include "simd/codes/kernels.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::bmpgmdd {

// The place of a transmitted bit that is not part of the matrix.
constexpr int kBesideMatrix = -1;

// Returns the place in the matrix of each bit of a frame.
std::vector<int> frame_places(const ProductCode& code);

// Returns the place of each information bit in the matrix's top left corner.
std::vector<int> info_places(const ProductCode& code);

// Reorders a frame's soft values from one code to another code that differs only in the order of
// its bits.
class Reordering {
public:
    Reordering(const Code& from, const Code& to);

    void apply(const float* from, float* to) const;

private:
    std::vector<int> indices_; // for each value of `to`, its index in `from`
    // A sign is -1 if the scrambler inverts the bit in only one of the two orders.
    std::vector<float> signs_;
};

// Moves bytes between two arrays by a fixed permutation. Most permutations consist of a few long
// runs, forwards or backwards, and each such run is copied in one piece.
class Permutation {
public:
    Permutation() = default;

    // Byte i of one array belongs at places[i] of the other array. A negative place omits the byte.
    explicit Permutation(const std::vector<int>& places);

    void scatter(const uint8_t* ordered, uint8_t* placed) const { copy<true>(ordered, placed); }
    void gather(const uint8_t* placed, uint8_t* ordered) const { copy<false>(placed, ordered); }

private:
    // `index` and `place` are the run's lowest offsets in the two arrays, even if it runs
    // backwards.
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

// Applies a layout to arrays with one bit or one cell (see simd/cell.h) per byte. Bytes that have
// no counterpart are left unchanged. An object must not be shared between threads.
class LayoutMap {
public:
    // The rows of the matrix are `stride` bytes apart. The rows of a `corner` array have no gaps.
    LayoutMap(const simd::CodeKernels& kernels, const ProductCode& code, size_t stride);

    void to_matrix(const uint8_t* frame, uint8_t* matrix);
    void to_frame(const uint8_t* matrix, uint8_t* frame);

    void to_corner(const uint8_t* info, uint8_t* corner) const { info_.scatter(info, corner); }
    void to_info(const uint8_t* corner, uint8_t* info) const { info_.gather(corner, info); }

private:
    // Interleaving byte by byte would take as long as decoding. The frame is therefore copied into
    // a matrix with a diagonal in each row. After that matrix is transposed, each row only needs to
    // be rotated. The layout :columns uses the same steps, with rotations of zero.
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
