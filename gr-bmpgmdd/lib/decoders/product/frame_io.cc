#include "decoders/product/frame_io.h"

#include "decoders/plausibility.h"

#include <numeric>

namespace gr::bmpgmdd {
namespace {

bool are_zeros(const uint8_t* cells, const uint8_t* end) {
    return cell::decision(std::accumulate(cells, end, uint8_t{0}, std::bit_or<uint8_t>())) == 0;
}

} // namespace

FrameIo::FrameIo(const ProductCode& code, Grid& grid)
    : code_(code), grid_(grid),
      replaced_lines_(code.columns.n(), code.rows.n(), code.columns.n() + code.rows.n()),
      column_bdd_(std::make_shared<ShortenedBdd>(grid.columns.bdd, code.columns.t())) {
    grid.columns.bdd = column_bdd_;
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
    is_hard_ = soft.is_hard;
    if (soft.shortened_by != nullptr) {
        load_shortened(soft);
    } else {
        info_end_ = code_.rows.k() * code_.columns.k();
        redundancy_ = code_.rows.n() * code_.columns.n() - info_end_;
        sent_rows_ = grid_.rows.count();
        column_bdd_->set_known(0, 0);
        const size_t n = code_.n();
        soft.quantise(grid_.kernels, 0,
                      layout_ ? simd::Rows{frame_.data(), 1, n, 0} : grid_.rows.cells.view());
    }
    place_cells();
    grid_.refresh();
}

void FrameIo::load_shortened(const SoftFrame& soft) {
    const PacketFormat& format = *soft.shortened_by;
    const int sent = format.sent_bits(soft.info_bits);
    const int rows = format.rows_used(soft.info_bits);
    info_end_ = soft.info_bits;
    redundancy_ = sent - soft.info_bits;
    sent_rows_ = grid_.rows.count() - (code_.columns.k() - rows);
    column_bdd_->set_known(rows, code_.columns.k() - rows);

    frame_.resize(simd::padded(code_.n()));
    sent_cells_.resize(simd::padded(code_.n() + 1));
    soft.quantise(grid_.kernels, 0, {sent_cells_.data(), 1, static_cast<size_t>(sent), 0});
    format.lengthen(sent_cells_.data(), soft.info_bits, cell::kCertainZero, frame_.data());
    simd::Matrix& cells = grid_.rows.cells;
    const size_t width = code_.rows.n();
    for (size_t row = 0; !layout_ && row < cells.rows(); ++row) {
        std::copy_n(&frame_[row * width], width, cells[row]);
    }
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

// A row whose information bits are zero has zero parity bits too, and a padding cell is a zero. So
// consecutive complete rows are checked in one run.
bool FrameIo::keeps_known_zeros() {
    const int width = code_.rows.k();
    const int leading = code_.layout.known_zeros();
    if (leading == 0 && info_end_ == width * code_.columns.k()) {
        return true;
    }
    const simd::Rows cells = grid_.decided_cells();
    const int last = info_end_ - 1;
    return are_zeros(cells[0], cells[leading / width] + leading % width) &&
           are_zeros(cells[last / width] + last % width + 1, cells[last / width] + width) &&
           are_zeros(cells[last / width + 1], cells[code_.columns.k()]);
}

int FrameIo::read_info(uint8_t* info) {
    grid_.read(code_.columns.k(), code_.rows.k(), corner_.empty() ? info : corner_.data(),
               replaced_lines_.corrections);
    if (layout_ && !corner_.empty()) {
        layout_->to_info(corner_.data(), info);
    }
    return static_cast<int>(replaced_lines_.corrections.total);
}

void FrameIo::write_decisions(const simd::Matrix& cells, uint8_t* frame) {
    if (layout_) {
        layout_->to_frame(cells[0], frame);
    } else {
        grid_.kernels.copy_bits(cells[0], cells.stride(), cells.rows(), cells.columns(), frame,
                                cells.columns());
    }
}

bool FrameIo::is_plausible(int crc_bits) {
    const simd::Rows cells = grid_.rows.cells.view();
    const Received received{
        sent_rows_, cells.length,
        static_cast<size_t>(info_end_ + redundancy_ - code_.layout.known_zeros()), is_hard_};
    // A sample of the rows could consist of known bits.
    const bool knows_no_bit = received.bits == cells.count * cells.length;
    const auto every = [this](size_t step) { return grid_.decided_cells(step); };
    const double found =
        evidence_sampled_first(grid_.kernels, every, cells.count,
                               knows_no_bit ? sample_step(cells) : 1, redundancy_ + crc_bits);
    return found >= kPlausibleEvidence &&
           (crc_bits > 0 || !replaced_lines_.are_possible(received) ||
            !replaced_lines_.are_in(grid_.decided_cells(), received));
}

} // namespace gr::bmpgmdd
