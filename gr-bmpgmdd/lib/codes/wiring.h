#pragma once

#include "codes/copies.h"
#include "codes/product_code.h"
#include "simd/kernels.h"

#include <optional>

namespace gr::bmpgmdd {

// Applies a layout to a bit or a cell a byte. Bytes that have no counterpart are left as they are.
// One object serves one thread.
class Wiring {
public:
    // The rows of the matrix are `stride` bytes apart, and those of its corner follow each other.
    Wiring(const simd::Kernels& kernels, const ProductCode& code, size_t stride);

    void to_matrix(const uint8_t* frame, uint8_t* matrix);
    void to_frame(const uint8_t* matrix, uint8_t* frame);

    void to_corner(const uint8_t* message, uint8_t* corner) const {
        message_.scatter(message, corner);
    }
    void to_message(const uint8_t* corner, uint8_t* message) const {
        message_.gather(corner, message);
    }

private:
    // Byte by byte, an interleaver would take as long as the decoder. So its frame is copied into a
    // matrix with a diagonal in each row. Once that is transposed, each row only needs rotating.
    struct Diagonals {
        simd::Matrix in_rows;
        simd::Matrix in_columns;
        Copies rotations;
    };

    const simd::Kernels& kernels_;
    Copies frame_;
    Copies message_;
    std::optional<Diagonals> diagonals_;
};

} // namespace gr::bmpgmdd
