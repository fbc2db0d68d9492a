#include "decoders/product/grid.h"

namespace gr::bmpgmdd {

GridSide::GridSide(const Bch& component, size_t count, std::shared_ptr<const Bdd> bdd)
    : Side(component, count, std::move(bdd)),
      syndrome_map(error_syndromes, component.syndrome_bits(), component.checks_parity()),
      planes(syndrome_map.planes, count), scratch(count, component.n()) {}

Grid::Grid(const DecoderKernels& kernels, const ProductCode& code,
           std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd)
    : kernels(kernels), rows(code.rows, code.columns.n(), std::move(row_bdd)),
      columns(code.columns, code.rows.n(), std::move(column_bdd)),
      refreshed_(rows.count(), columns.count()) {
    rows.crossing = &columns;
    columns.crossing = &rows;
    rows.incoming = {columns.pivots.data()};
    columns.incoming = {rows.pivots.data()};
}

void Grid::refresh() {
    kernels.transpose(rows.cells, columns.cells);
    codewords_ = rows.count() + columns.count();
    codewords_ -=
        kernels.pack_columns(columns.cells, refreshed_, {rows.syndrome_map, nullptr, rows.planes});
    codewords_ -= kernels.cross(refreshed_, rows.scratch, nullptr,
                                {columns.syndrome_map, nullptr, columns.planes});
    for (GridSide* side : {&rows, &columns}) {
        kernels.join_planes(side->planes, side->syndromes.data());
        std::fill_n(side->pivots.begin(), side->count(), cell::pivot(0));
    }
    deferred_by_row_ = nullptr;
}

bool Grid::solved() const { return rows.is_solved() && columns.is_solved(); }

void Grid::defer_flips(const simd::Words& by_row, const simd::Words& by_column) {
    deferred_by_row_ = &by_row;
    deferred_by_column_ = &by_column;
    flipped_step_ = 0;
}

simd::Rows Grid::decided_cells(size_t step) {
    if (deferred_by_row_ != nullptr && flipped_step_ != step && flipped_step_ != 1) {
        // Flipping the rows of the earlier step a second time undoes their flips.
        if (flipped_step_ != 0) {
            kernels.flip_cells(*deferred_by_row_, flipped_step_, rows.cells);
        }
        kernels.flip_cells(*deferred_by_row_, step, rows.cells);
        flipped_step_ = step;
    }
    return rows.cells.view().every(step);
}

void Grid::read(size_t height, size_t width, uint8_t* bits, simd::Corrections& corrections) {
    if (deferred_by_row_ == nullptr) {
        kernels.read_decisions(rows.cells.view(), height, width, bits, corrections);
        return;
    }
    kernels.unpack_sum(refreshed_, *deferred_by_row_, height, width, bits);
    kernels.count_ones(*deferred_by_row_, *deferred_by_column_, corrections);
}

void flip_syndromes(GridSide& side, const Places& places) {
    const Flipper flipper(side);
    for (const cell::Place& place : places) {
        flipper.syndromes(place);
    }
}

void flip_cells(GridSide& side, const Places& places) {
    const Flipper flipper(side);
    for (const cell::Place& place : places) {
        flipper.cells(place);
    }
}

} // namespace gr::bmpgmdd
