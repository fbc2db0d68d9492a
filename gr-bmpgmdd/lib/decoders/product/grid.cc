#include "decoders/product/grid.h"

namespace gr::bmpgmdd {
namespace {

void compute_syndromes(const simd::Kernels& kernels, GridSide& side) {
    const simd::Matrix& planes = side.syndrome_map.apply(kernels, side.crossing->cells);
    kernels.join_planes(planes, side.syndromes.data());
}

} // namespace

GridSide::GridSide(const Bch& component, size_t count, std::shared_ptr<const Bdd> bdd)
    : Side(component, count, std::move(bdd)),
      syndrome_map(error_syndromes, component.syndrome_bits(), count) {}

Grid::Grid(const simd::Kernels& kernels, const ProductCode& code,
           std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd)
    : kernels(kernels), rows(code.rows, code.columns.n(), std::move(row_bdd)),
      columns(code.columns, code.rows.n(), std::move(column_bdd)) {
    rows.crossing = &columns;
    columns.crossing = &rows;
    rows.incoming = columns.pivots.data();
    columns.incoming = rows.pivots.data();
}

void Grid::refresh(GridSide& written) {
    kernels.transpose(written.cells, written.crossing->cells);
    compute_syndromes(kernels, rows);
    compute_syndromes(kernels, columns);
    clear_pivots();
}

void Grid::clear_pivots() {
    for (GridSide* side : {&rows, &columns}) {
        std::fill_n(side->pivots.begin(), side->count(), cell::pivot(0));
    }
}

bool Grid::solved() const { return rows.is_solved() && columns.is_solved(); }

size_t Grid::codewords() const {
    uint16_t unsolved[Bch::kMaxLength + simd::kRankBatch];
    size_t count = 0;
    for (const GridSide* side : {&rows, &columns}) {
        count +=
            side->count() - kernels.list_nonzero(side->syndromes.data(), side->count(), unsolved);
    }
    return count;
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
