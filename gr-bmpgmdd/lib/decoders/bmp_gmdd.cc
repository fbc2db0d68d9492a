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
    BmpGmdd(Grid& grid, const Schedule& schedule) : ScaledReliability(grid, schedule), gmdd_(grid, most_components()) {}

private:
    void decode_components(Side& side) override {
        // No other codeword is as near as the one that BDD finds, so only its failures need trials.
        bdd_.run(side);
        const auto hamming = [](uint16_t /*component*/, uint16_t /*position*/) { return 1; };
        gmdd_.decode<1>(side, bdd_.failed, hamming, bdd_.flips, bdd_.failed);
    }

    Gmdd gmdd_;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_gmdd(Grid& grid, const Schedule& schedule) {
    return std::make_unique<BmpGmdd>(grid, schedule);
}

} // namespace gr::bmpgmdd
