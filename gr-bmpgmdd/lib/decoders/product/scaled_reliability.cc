#include "decoders/product/scaled_reliability.h"

#include "decoders/registry.h"

namespace gr::bmpgmdd {

void ScaledReliability::start(const uint8_t* /*sent*/) {
    steps_ = 0;
    overruled_.clear();
}

void ScaledReliability::step(GridSide& side, int iteration) {
    GridSide& sender = *side.crossing;
    find_other_overruled(sender);
    flip_syndromes(sender, overruled_);

    uint8_t pivot = 0; // in the tail, nothing is overruled
    if (static_cast<size_t>(iteration) < weights_.size()) {
        components_->decode(side);
        components_->weigh(side, weights_[iteration]);
        pivot = cell::pivot(weights_[iteration]);
    } else {
        bdd_.run(side);
    }
    flip_cells(sender, overruled_);
    apply_flips(side, bdd_.flips, pivot);
    ++steps_;
}

void ScaledReliability::apply_flips(GridSide& side, const Places& flips, uint8_t pivot) {
    const cell::Place* const end = flips.end();
    overruled_.clear();
    Places::Writer overruled(overruled_);
    const Flipper flipper(side);
    for (const cell::Place* place = flips.begin(); place != end; ++place) {
        overruled.add_if(flipper.correct(*place) < pivot, *place);
    }
}

// Adds the overruled decisions of the previous step's side, other than its new flips. A decision
// that a component left unchanged is either the channel's own, or has already survived the previous
// weight. So unless the previous weight was larger, only the failed components can have more
// overruled decisions.
void ScaledReliability::find_other_overruled(GridSide& side) {
    if (steps_ <= 1 || steps_ > 2 * weights_.size()) {
        return;
    }
    const size_t iteration = (steps_ - 1) / 2;
    const bool weight_fell = iteration > 0 && weights_[iteration] < weights_[iteration - 1];
    const Components& components = weight_fell ? all(side) : bdd_.failed;
    const size_t known = weight_fell ? 0 : overruled_.size();
    overruled_.resize(known + grid_.kernels.overruled(side.cells, side.pivots.data(),
                                                      components.begin(), components.size(),
                                                      overruled_.data() + known));
}

std::unique_ptr<Algorithm> make_scaled_reliability(Grid& grid, const Schedule& schedule) {
    return std::make_unique<ScaledReliability>(grid, schedule.make_hard_decoder,
                                               schedule.cell_weights);
}

} // namespace gr::bmpgmdd
