// iGMDD-SR: GMDD that picks by generalized distance, the sum of |mu| over the flipped bits.
#include "decoders/gmdd.h"
#include "decoders/registry.h"
#include "decoders/scaled_reliability.h"

namespace gr::bmpgmdd {
namespace {

class IgmddSr : public ScaledReliability {
public:
    IgmddSr(Grid& grid, const Schedule& schedule) : ScaledReliability(grid, schedule), gmdd_(grid, most_components()) {}

private:
    void decode_components(Side& side) override {
        const uint8_t* pivots = side.crossing->pivots.data();
        const int last = side.code.n() - 1;
        const auto reliability = [&](uint16_t component, int position) {
            position = std::min(position, last); // the cost of kNoError is asked for but not used
            return cell::reliability(side.cells[component][position], pivots[position]);
        };
        bdd_.find_unsolved(side);
        gmdd_.decode<0>(side, bdd_.unsolved, reliability, bdd_.flips, bdd_.failed);
    }

    Gmdd gmdd_;
};

} // namespace

std::unique_ptr<Algorithm> make_igmdd_sr(Grid& grid, const Schedule& schedule) {
    return std::make_unique<IgmddSr>(grid, schedule);
}

} // namespace gr::bmpgmdd
