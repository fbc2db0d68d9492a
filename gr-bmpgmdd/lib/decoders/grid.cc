#include "decoders/grid.h"

namespace gr::bmpgmdd {
namespace {

void compute_syndromes(const simd::Kernels& kernels, Side& side) {
    const simd::Matrix& planes = side.syndrome_map.apply(kernels, side.crossing->cells);
    kernels.join_planes(planes, side.syndromes.data());
}

bool all_zero(const std::vector<Syndrome>& syndromes) {
    return std::all_of(syndromes.begin(), syndromes.end(),
                       [](Syndrome syndrome) { return syndrome == 0; });
}

} // namespace

Side::Side(const Bch& component, size_t count, std::shared_ptr<const Bdd> bdd)
    : code(component), bdd(std::move(bdd)), error_syndromes(component.error_syndromes()),
      syndrome_map(error_syndromes, component.syndrome_bits(), count),
      cells(count, component.n(), cell::kPadding), syndromes(simd::padded(count)),
      pivots(simd::padded(count)) {}

Grid::Grid(const simd::Kernels& kernels, const ProductCode& code,
           std::shared_ptr<const Bdd> row_bdd, std::shared_ptr<const Bdd> column_bdd)
    : kernels(kernels), rows(code.rows, code.columns.n(), std::move(row_bdd)),
      columns(code.columns, code.rows.n(), std::move(column_bdd)) {
    rows.crossing = &columns;
    columns.crossing = &rows;
}

void Grid::refresh(Side& written) {
    kernels.transpose(written.cells, written.crossing->cells);
    for (Side* side : {&rows, &columns}) {
        compute_syndromes(kernels, *side);
        std::fill_n(side->pivots.begin(), side->count(), cell::pivot(0));
    }
}

bool Grid::solved() const { return all_zero(rows.syndromes) && all_zero(columns.syndromes); }

size_t Grid::codewords() const {
    uint16_t unsolved[Bch::kMaxLength + simd::kRankBatch];
    size_t count = 0;
    for (const Side* side : {&rows, &columns}) {
        count +=
            side->count() - kernels.list_nonzero(side->syndromes.data(), side->count(), unsolved);
    }
    return count;
}

void flip_syndromes(Side& side, const Places& places) {
    const Flipper flipper(side);
    for (const cell::Place& place : places) {
        flipper.syndromes(place);
    }
}

void flip_cells(Side& side, const Places& places) {
    const Flipper flipper(side);
    for (const cell::Place& place : places) {
        flipper.cells(place);
    }
}

} // namespace gr::bmpgmdd
