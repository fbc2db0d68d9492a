#include "decoders/cube/cube.h"

namespace gr::bmpgmdd {

CubeSide::CubeSide(const Bch& component, std::shared_ptr<const Bdd> bdd, simd::Matrix words)
    : Component(component, std::move(bdd)), cells(std::move(words)),
      word_syndromes(component, count()) {}

Cube::Cube(const DecoderKernels& kernels, const ProductCode& code,
           const std::vector<std::shared_ptr<const Bdd>>& bdds)
    : kernels(kernels), cells(simd::padded(code.matrix_bits()) + simd::kBlock) {
    const Code plain(ProductCode{code.rows, code.columns, {}, code.depth});
    map = SideMap::make(plain);
    for (size_t side = 0; side < kSides; ++side) {
        sides.emplace_back(plain.components()[side], bdds[side], map->new_words(side));
    }
}

size_t Cube::refresh(size_t side) {
    CubeSide& words = sides[side];
    map->gather(side, cells.data(), 0, words.cells);
    words.syndromes = words.word_syndromes.of(kernels, words.cells);
    return words.count() - std::count(words.syndromes, words.syndromes + words.count(), 0);
}

bool Cube::is_solved() { return refresh(0) == 0 && refresh(1) == 0 && refresh(2) == 0; }

} // namespace gr::bmpgmdd
