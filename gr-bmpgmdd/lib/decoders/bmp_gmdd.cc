// BMP-GMDD (Sheikh, Graell i Amat and Liva, "Binary Message Passing Decoding of Product Codes Based
// on Generalized Minimum Distance Decoding"): GMDD that picks by Hamming distance, so a component
// needs only the hard messages and the list of its d - 1 least reliable bits.
#include "decoders/gmdd.h"
#include "decoders/registry.h"
#include "decoders/scaled_reliability.h"

namespace gr::bmpgmdd {
namespace {

class BmpGmdd : public ScaledReliability {
public:
    BmpGmdd(Grid& grid, const Schedule& schedule)
        : ScaledReliability(grid, schedule), gmdd_(grid, most_components()) {}

private:
    void decode_components(Side& side) override { gmdd_.by_hamming_distance(side, bdd_); }

    Gmdd gmdd_;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_gmdd(Grid& grid, const Schedule& schedule) {
    return std::make_unique<BmpGmdd>(grid, schedule);
}

} // namespace gr::bmpgmdd
