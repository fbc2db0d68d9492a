// iGMDD-SR: GMDD that picks by generalized distance, the sum of |mu| over the flipped bits.
#include "decoders/gmdd.h"
#include "decoders/registry.h"
#include "decoders/scaled_reliability.h"

namespace gr::bmpgmdd {
namespace {

class IgmddSr : public ScaledReliability {
public:
    IgmddSr(Grid& grid, const Schedule& schedule)
        : ScaledReliability(grid, schedule), gmdd_(grid, most_components()) {}

private:
    void decode_components(Side& side) override { gmdd_.by_generalized_distance(side, bdd_); }

    Gmdd gmdd_;
};

} // namespace

std::unique_ptr<Algorithm> make_igmdd_sr(Grid& grid, const Schedule& schedule) {
    return std::make_unique<IgmddSr>(grid, schedule);
}

} // namespace gr::bmpgmdd
