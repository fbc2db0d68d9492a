// Iterative bounded distance decoding in three dimensions.
#include "decoders/cube/cube_algorithm.h"

namespace gr::bmpgmdd {
namespace {

class CubeIbdd : public CubeAlgorithm {
public:
    explicit CubeIbdd(Cube& cube) : cube_(cube) {}

    size_t step(size_t index) override {
        CubeSide& side = cube_.sides[index];
        const size_t unsolved = cube_.refresh(index);
        if (unsolved == 0 || side.code.t() == 0) {
            return unsolved;
        }
        const size_t slots = error_slots(side.code.t());
        errors_.resize(simd::padded(side.count()) * slots);
        side.bdd->locate(side.syndromes, side.count(), errors_.data());
        for (size_t word = 0; word < side.count(); ++word) {
            for (size_t at = word * slots; at < (word + 1) * slots && errors_[at] < kNoError;
                 ++at) {
                side.cells[errors_[at]][word] ^= 0xFF;
            }
        }
        cube_.map->scatter(index, side.cells, cube_.cells.data());
        return unsolved;
    }

private:
    Cube& cube_;
    std::vector<uint16_t> errors_;
};

} // namespace

std::unique_ptr<CubeAlgorithm> make_cube_ibdd(Cube& cube, const Schedule& /*schedule*/) {
    return std::make_unique<CubeIbdd>(cube);
}

} // namespace gr::bmpgmdd
