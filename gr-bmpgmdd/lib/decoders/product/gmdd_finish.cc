#include "decoders/product/gmdd_finish.h"

#include "decoders/components/bmp_gmdd.h"
#include "decoders/product/miscorrection.h"

#include <utility>

namespace gr::bmpgmdd {
namespace {

constexpr int kIterations = 10;

// From 6 for the default code, and rising by 1/2.
std::vector<int> cell_weights(const Grid& grid) {
    std::vector<int> weights(kIterations);
    for (int i = 0; i < kIterations; ++i) {
        weights[i] = std::max(1, octaves(grid) - 4 + i) * cell::kUnitsPerLlr / 2;
    }
    return weights;
}

} // namespace

GmddFinish::GmddFinish(Grid& grid, PackedDecisions& decisions)
    : grid_(grid), decisions_(decisions),
      gmdd_(grid, make_hard_decoder<BmpGmdd>, cell_weights(grid)) {
    syndromes_.reserve(std::max(grid.rows.syndromes.size(), grid.columns.syndromes.size()));
}

bool GmddFinish::solves(GridSide& side, const uint8_t* confidences) {
    ++searches_;
    if (!is_worth_trying(side, confidences)) {
        return false;
    }
    syndromes_ = side.syndromes;
    decisions_.restore_channel_syndromes();
    gmdd_.take_over(side, confidences, decisions_.strip(side, 0));
    if (iterate(*side.crossing)) {
        has_miscorrected_ = may_be_miscorrected(grid_);
        if (!has_miscorrected_) {
            return true;
        }
    }
    gmdd_.restore_channel();
    side.syndromes = syndromes_;
    return false;
}

// The more searches a frame has needed, the worse is its channel, and the less GMDD can do. The
// limit was tuned for speed, on distances from 5 to 10. Below 5, a wrong codeword is too small to
// tell from true errors.
bool GmddFinish::is_worth_trying(const GridSide& side, const uint8_t* confidences) const {
    const int d = std::min(grid_.rows.code.d(), grid_.columns.code.d());
    const auto count = static_cast<int>(side.count());
    const auto unsure = std::count(confidences, confidences + count, 0);
    return d >= 5 && !has_miscorrected_ &&
           4 * unsure * (searches_ + 1) <= std::min(d - 3, 4) * count;
}

// It gives up once a side has more failures than at its last turn.
bool GmddFinish::iterate(GridSide& first) {
    size_t failures[2] = {SIZE_MAX, SIZE_MAX};
    GridSide* side = &first;
    for (int half = 1; half < 2 * kIterations; ++half, side = side->crossing) {
        gmdd_.step(*side, half / 2);
        if (grid_.solved()) {
            return true;
        }
        if (gmdd_.failures() > std::exchange(failures[half % 2], gmdd_.failures())) {
            break;
        }
    }
    return false;
}

} // namespace gr::bmpgmdd
