#include "decoders/product/ibdd_finish.h"

#include <numeric>
#include <utility>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostHalves = 10;

// In the waterfall of a long code, d bits have about three times this on average.
int most_rise(const Bch& code) { return 4 * (code.d() - 2) * cell::kUnitsPerLlr; }

} // namespace

IbddFinish::IbddFinish(Grid& grid, PackedDecisions& decisions)
    : grid_(grid), decisions_(decisions),
      bdd_(grid.kernels, std::max(grid.rows.count(), grid.columns.count())),
      rises_(grid.rows.count() + grid.columns.count()) {
    flips_.reserve(
        kMostHalves / 2 *
        (grid.rows.count() * grid.rows.code.t() + grid.columns.count() * grid.columns.code.t()));
}

size_t IbddFinish::most_unsolved(const GridSide& side) {
    const size_t t = side.code.t();
    return std::min(simd::kStrip, side.count()) * 2 * t / (2 * t + 3);
}

bool IbddFinish::solves(GridSide& first) {
    if (!solves_syndromes(first)) {
        return false;
    }
    decisions_.flip_cells();
    if (flip_cells()) {
        return true;
    }
    flip_cells();
    decisions_.flip_cells();
    return false;
}

// It gives up once a side has no fewer components left than at its last turn.
bool IbddFinish::solves_syndromes(GridSide& first) {
    size_t left[2] = {SIZE_MAX, SIZE_MAX};
    GridSide* side = &first;
    flips_.clear();
    for (size_t half = 0; half < kMostHalves; ++half, side = side->crossing) {
        bdd_.run(*side);
        if (bdd_.unsolved.size() >= std::exchange(left[half % 2], bdd_.unsolved.size())) {
            break;
        }
        flip_syndromes(*side, bdd_.flips);
        const auto added = flips_.insert(flips_.end(), bdd_.flips.begin(), bdd_.flips.end());
        if (side != &grid_.rows) {
            std::for_each(added, flips_.end(), [](cell::Place& place) {
                place = {place.position, place.component};
            });
        }
        if (bdd_.failed.size() == 0 && side->crossing->is_solved()) {
            return true;
        }
    }
    return false;
}

bool IbddFinish::flip_cells() {
    const simd::Rows cells = grid_.rows.cells.view();
    int* const of_rows = rises_.data();
    int* const of_columns = of_rows + cells.count;
    std::fill(rises_.begin(), rises_.end(), 0);
    for (const cell::Place place : flips_) {
        uint8_t& bit = cells[place.component][place.position];
        const int rise = (bit | 1) - cell::pivot(0);
        bit = ~bit;
        of_rows[place.component] += rise;
        of_columns[place.position] += rise;
    }
    const auto highest = [](const int* rises, size_t count) {
        return std::accumulate(rises, rises + count, 0,
                               [](int a, int b) { return std::max(a, b); });
    };
    return highest(of_rows, cells.count) <= most_rise(grid_.rows.code) &&
           highest(of_columns, cells.length) <= most_rise(grid_.columns.code);
}

} // namespace gr::bmpgmdd
