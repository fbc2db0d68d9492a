// Iterative bounded distance decoding: each component is corrected in place, or left as it is.
#include "decoders/components/bdd_pass.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class Ibdd : public Algorithm {
public:
    explicit Ibdd(Grid& grid) : Algorithm(grid), bdd_(grid.kernels, most_components()) {}

    void step(GridSide& side, int /*iteration*/) override {
        bdd_.run(side);
        flip(side, bdd_.flips);
    }

private:
    BddPass bdd_;
};

} // namespace

std::unique_ptr<Algorithm> make_ibdd(Grid& grid, const Schedule& /*schedule*/) {
    return std::make_unique<Ibdd>(grid);
}

} // namespace gr::bmpgmdd
