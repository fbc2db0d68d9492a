#pragma once

#include "decoders/bdd_pass.h"

namespace gr::bmpgmdd {

// What iBDD-SR and the two GMDD decoders share. A component that succeeds sends the sign of
// mu = w * decision + L, one that fails sends the channel's, and iBDD follows the last weight.
//
// mu is never stored. The grid holds the decisions, and the messages differ from them only in the
// few places where the channel overrules one.
class ScaledReliability : public Algorithm {
public:
    ScaledReliability(Grid& grid, const Schedule& schedule);

    void start(const uint8_t* sent) override;
    void step(Side& side, int iteration) override;

protected:
    // Fills the lists of `bdd_`. The syndromes are those of the incoming messages, and the cells
    // with the crossing side's pivots give |mu|.
    virtual void decode_components(Side& side) = 0;

    BddPass bdd_;

private:
    void apply_flips(Side& side, uint8_t pivot);
    void find_other_overruled(Side& side);

    std::vector<int> weights_;
    Places overruled_;
    size_t steps_ = 0;
};

} // namespace gr::bmpgmdd
