#include "decoders/product/post_processing.h"

namespace gr::bmpgmdd {
namespace {

constexpr int kRounds = 3;
constexpr int kHalfIterations = 4;

} // namespace

PostProcessing::PostProcessing(Grid& grid)
    : grid_(grid), bdd_(grid.kernels, std::max(grid.rows.count(), grid.columns.count())) {}

bool PostProcessing::solves(bool is_soft) {
    grid_.decided_cells();
    grid_.refresh();
    bdd_calls_ = 0;
    for (int round = 0; round < kRounds && !grid_.solved(); ++round) {
        GridSide* side = flip_crossings(is_soft);
        for (int half = 0; side != nullptr && half < kHalfIterations; ++half) {
            bdd_.run(*side);
            bdd_calls_ += bdd_.calls;
            flip(*side, bdd_.flips);
            side = side->crossing;
        }
    }
    return grid_.solved();
}

GridSide* PostProcessing::flip_crossings(bool is_soft) {
    GridSide& side = grid_.rows.is_solved() ? grid_.columns : grid_.rows;
    const std::vector<uint16_t> components = unsolved(side);
    std::vector<uint16_t> positions = unsolved(*side.crossing);
    if (components.size() > 2 * static_cast<size_t>(side.crossing->code.d()) ||
        positions.size() > 2 * static_cast<size_t>(side.code.d())) {
        return nullptr;
    }
    if (positions.empty()) {
        positions = {least_reliable_position(side, components, is_soft)};
    }
    const Flipper flipper(side);
    for (const uint16_t component : components) {
        for (const uint16_t position : positions) {
            flipper.syndromes({component, position});
            flipper.cells({component, position});
        }
    }
    return &side;
}

std::vector<uint16_t> PostProcessing::unsolved(const GridSide& side) {
    bdd_.find_unsolved(side);
    return {bdd_.unsolved.begin(), bdd_.unsolved.end()};
}

uint16_t PostProcessing::least_reliable_position(const GridSide& side,
                                                 const std::vector<uint16_t>& components,
                                                 bool is_soft) {
    std::vector<int> sums(side.code.n());
    for (const uint16_t component : components) {
        for (size_t i = 0; i < sums.size(); ++i) {
            const int agreement = cell::agreement(side.cells[component][i]);
            sums[i] += is_soft ? agreement : std::clamp(agreement, -1, 1);
        }
    }
    return std::min_element(sums.begin(), sums.end()) - sums.begin();
}

} // namespace gr::bmpgmdd
