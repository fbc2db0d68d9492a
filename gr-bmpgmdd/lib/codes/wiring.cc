#include "codes/wiring.h"

#include "codes/places.h"

namespace gr::bmpgmdd {

Wiring::Wiring(const simd::Kernels& kernels, const ProductCode& code, size_t stride)
    : kernels_(kernels), message_(message_places(code)) {
    const int width = code.rows.n();
    const int height = code.columns.n();
    if (code.layout.interleaved) {
        diagonals_ = Diagonals{{static_cast<size_t>(width), static_cast<size_t>(height)},
                               {static_cast<size_t>(height), static_cast<size_t>(width)},
                               {}};
    }
    std::vector<int> rotations(diagonals_ ? height * diagonals_->in_columns.stride() : 0,
                               kBesideMatrix);
    std::vector<int> places = frame_places(code);
    for (int& place : places) {
        if (place == kBesideMatrix) {
            continue;
        }
        const int row = place / width;
        const int column = place % width;
        place = row * static_cast<int>(stride) + column;
        if (diagonals_) {
            const int diagonal = (column + width - diagonal_start(code, row)) % width;
            rotations[row * diagonals_->in_columns.stride() + diagonal] = place;
            place = diagonal * static_cast<int>(diagonals_->in_rows.stride()) + row;
        }
    }
    frame_ = Copies(places);
    if (diagonals_) {
        diagonals_->rotations = Copies(rotations);
    }
}

void Wiring::to_matrix(const uint8_t* frame, uint8_t* matrix) {
    if (!diagonals_) {
        frame_.scatter(frame, matrix);
        return;
    }
    frame_.scatter(frame, diagonals_->in_rows[0]);
    kernels_.transpose(diagonals_->in_rows, diagonals_->in_columns);
    diagonals_->rotations.scatter(diagonals_->in_columns[0], matrix);
}

void Wiring::to_frame(const uint8_t* matrix, uint8_t* frame) {
    if (!diagonals_) {
        frame_.gather(matrix, frame);
        return;
    }
    diagonals_->rotations.gather(matrix, diagonals_->in_columns[0]);
    kernels_.transpose(diagonals_->in_columns, diagonals_->in_rows);
    frame_.gather(diagonals_->in_rows[0], frame);
}

} // namespace gr::bmpgmdd
