#include "decoders/scaled_reliability.h"

namespace gr::bmpgmdd {

ScaledReliability::ScaledReliability(Grid& grid, const Schedule& schedule)
    : Algorithm(grid), bdd_(grid.kernels, most_components()), weights_(schedule.weights),
      overruled_(grid.rows.count() * grid.columns.count()) {}

void ScaledReliability::start(const uint8_t* /*sent*/) {
    steps_ = 0;
    overruled_.clear();
}

void ScaledReliability::step(Side& side, int iteration) {
    Side& sender = *side.crossing;
    find_other_overruled(sender);
    flip_syndromes(sender, overruled_);

    uint8_t pivot = 0; // in the tail, nothing is overruled
    if (static_cast<size_t>(iteration) < weights_.size()) {
        decode_components(side);
        pivot = cell::pivot(weights_[iteration]);
        std::fill_n(side.pivots.begin(), side.count(), pivot);
        for (const uint16_t component : bdd_.failed) {
            side.pivots[component] = cell::pivot(0);
        }
    } else {
        bdd_.run(side);
    }
    flip_cells(sender, overruled_);
    apply_flips(side, pivot);
    ++steps_;
}

void ScaledReliability::apply_flips(Side& side, uint8_t pivot) {
    overruled_.clear();
    Places::Writer overruled(overruled_);
    const Flipper flipper(side);
    for (const cell::Place& place : bdd_.flips) {
        overruled.add_if(flipper.correct(place) < pivot, place);
    }
}

// Besides its new flips, in the side that took the step before this one. What a component received
// was at first the channel itself, and has since survived the weight before. So unless that was
// larger, only the failures are left.
void ScaledReliability::find_other_overruled(Side& side) {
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

} // namespace gr::bmpgmdd
