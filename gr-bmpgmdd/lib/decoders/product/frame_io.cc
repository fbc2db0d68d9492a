#include "decoders/product/frame_io.h"

namespace gr::bmpgmdd {

FrameIo::FrameIo(const ProductCode& code, Grid& grid) : code_(code), grid_(grid) {
    if (code.layout.is_plain()) {
        return;
    }
    layout_.emplace(grid.kernels, code, grid.rows.cells.stride());
    frame_.resize(simd::padded(code.n()));
    if (info_places(code).front() != 0) {
        corner_.resize(static_cast<size_t>(code.rows.k()) * code.columns.k());
    }
}

void FrameIo::load(const SoftFrame& soft) {
    const size_t n = code_.n();
    soft.quantise(grid_.kernels, 0,
                  layout_ ? simd::Rows{frame_.data(), 1, n, 0} : grid_.rows.cells.view());
    place_cells();
    grid_.refresh(grid_.rows);
}

void FrameIo::place_cells() {
    if (!layout_) {
        return;
    }
    simd::Matrix& cells = grid_.rows.cells;
    layout_->to_matrix(frame_.data(), cells[0]);
    const int width = code_.rows.k();
    for (int row = 0, left = code_.layout.known_zeros(); left > 0; ++row, left -= width) {
        std::fill_n(cells[row], std::min(left, width), cell::kCertainZero);
    }
}

const uint8_t* FrameIo::in_matrix_order(const uint8_t* bits) {
    if (!layout_ || bits == nullptr) {
        return bits;
    }
    const size_t width = code_.rows.n();
    const size_t stride = grid_.rows.cells.stride();
    matrix_.assign(grid_.rows.count() * stride, 0);
    layout_->to_matrix(bits, matrix_.data());
    for (size_t row = 1; row < grid_.rows.count(); ++row) {
        std::memmove(&matrix_[row * width], &matrix_[row * stride], width);
    }
    return matrix_.data();
}

bool FrameIo::keeps_known_zeros() const {
    const int width = code_.rows.k();
    for (int row = 0, left = code_.layout.known_zeros(); left > 0; ++row, left -= width) {
        const uint8_t* cells = grid_.rows.cells[row];
        if (std::any_of(cells, cells + std::min(left, width), cell::decision)) {
            return false;
        }
    }
    return true;
}

size_t FrameIo::read_info(uint8_t* info) {
    const size_t corrected =
        grid_.kernels.read_decisions(grid_.rows.cells, code_.columns.k(), code_.rows.k(),
                                     corner_.empty() ? info : corner_.data());
    if (layout_ && !corner_.empty()) {
        layout_->to_info(corner_.data(), info);
    }
    return corrected;
}

} // namespace gr::bmpgmdd
