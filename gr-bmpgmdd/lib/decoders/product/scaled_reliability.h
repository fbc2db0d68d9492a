// The schedule that iBDD-SR and the two GMDD decoders share. A component that succeeds sends the
// sign of mu = w * decision + L, and a component that fails sends the sign of L. The iterations
// after the last weight are plain iBDD.
//
// mu is never stored. The grid holds the decisions, and the messages differ from them only in the
// few places where the channel overrules a decision.
#pragma once

#include "decoders/product/algorithm.h"

namespace gr::bmpgmdd {

class ScaledReliability : public Algorithm {
public:
    // The weights are in cell units.
    ScaledReliability(Grid& grid, MakeHardDecoder* make_components, std::vector<int> weights)
        : Algorithm(grid), components_(make_components(grid.kernels, most_components())),
          bdd_(components_->stage), weights_(std::move(weights)),
          overruled_(grid.rows.count() * grid.columns.count()) {}

    void start(const uint8_t* sent) override;
    void step(GridSide& side, int iteration) override;
    size_t bdd_calls() const override { return bdd_.calls; }

private:
    void apply_flips(GridSide& side, const Places& flips, uint8_t pivot);
    void find_other_overruled(GridSide& side);

    std::unique_ptr<HardDecoder> components_;
    BddStage& bdd_;
    std::vector<int> weights_;
    Places overruled_;
    size_t steps_ = 0;
};

} // namespace gr::bmpgmdd
