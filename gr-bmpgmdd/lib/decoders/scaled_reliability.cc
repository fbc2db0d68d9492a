#include "decoders/scaled_reliability.h"

namespace gr::bmpgmdd {

ScaledReliability::ScaledReliability(Grid& grid, const Schedule& schedule)
    : Algorithm(grid), bdd_(most_components()), weights_(schedule.weights),
      overruled_(grid.rows.count() * grid.columns.count()) {}

void ScaledReliability::start(const uint8_t* /*sent*/) { steps_ = 0; }

void ScaledReliability::step(Side& side, int iteration) {
    Side& sender = *side.crossing;
    find_overruled(sender);
    flip_syndromes(sender, overruled_);

    if (static_cast<size_t>(iteration) < weights_.size()) {
        decode_components(side);
        std::fill_n(side.pivots.begin(), side.count(), cell::pivot(weights_[iteration]));
        for (const uint16_t component : bdd_.failed) {
            side.pivots[component] = cell::pivot(0);
        }
    } else {
        bdd_.run(side);
    }
    flip_cells(sender, overruled_);
    flip(side, bdd_.flips);
    ++steps_;
}

// In the side that took the step before this one.
void ScaledReliability::find_overruled(Side& side) {
    overruled_.clear();
    if (steps_ == 0 || steps_ > 2 * weights_.size()) {
        return;
    }
    const auto search = [&](const Components& components) {
        overruled_.resize(grid_.kernels.overruled(side.cells, side.pivots.data(),
                                                  components.begin(), components.size(),
                                                  overruled_.data()));
    };
    const size_t iteration = (steps_ - 1) / 2;
    if (iteration > 0 && weights_[iteration] < weights_[iteration - 1]) {
        search(all(side));
        return;
    }

    // What a component received had survived a weight no larger, and in the first step it was the
    // channel itself. That leaves the failures and the new flips.
    if (steps_ > 1) {
        search(bdd_.failed);
    }
    Places::Writer overruled(overruled_);
    const uint8_t pivot = cell::pivot(weights_[iteration]);
    const uint8_t* cells = side.cells[0];
    const size_t stride = side.cells.stride();
    for (const cell::Place place : bdd_.flips) {
        overruled.add_if(cells[place.component * stride + place.position] < pivot, place);
    }
}

} // namespace gr::bmpgmdd
