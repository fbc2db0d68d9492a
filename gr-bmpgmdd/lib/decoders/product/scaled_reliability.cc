// What iBDD-SR and the two GMDD decoders share. A component that succeeds sends the sign of
// mu = w * decision + L, one that fails sends the channel's, and iBDD follows the last weight.
//
// mu is never stored. The grid holds the decisions, and the messages differ from them only in the
// few places where the channel overrules one.
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class ScaledReliability : public Algorithm {
public:
    ScaledReliability(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), components_(schedule.make_hard_decoder(grid.kernels, most_components())),
          bdd_(components_->stage), weights_(schedule.cell_weights),
          overruled_(grid.rows.count() * grid.columns.count()) {}

    void start(const uint8_t* sent) override;
    void step(GridSide& side, int iteration) override;

private:
    void apply_flips(GridSide& side, uint8_t pivot);
    void find_other_overruled(GridSide& side);

    std::unique_ptr<HardDecoder> components_;
    BddStage& bdd_;
    std::vector<int> weights_;
    Places overruled_;
    size_t steps_ = 0;
};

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
    apply_flips(side, pivot);
    ++steps_;
}

void ScaledReliability::apply_flips(GridSide& side, uint8_t pivot) {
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

} // namespace

std::unique_ptr<Algorithm> make_scaled_reliability(Grid& grid, const Schedule& schedule) {
    return std::make_unique<ScaledReliability>(grid, schedule);
}

} // namespace gr::bmpgmdd
