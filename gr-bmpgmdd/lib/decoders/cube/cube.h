#pragma once

#include "codes/side_map.h"
#include "codes/word_syndromes.h"
#include "decoders/components/side.h"

namespace gr::bmpgmdd {

// The rows of a three-dimensional frame, or its columns, or its words in depth.
struct CubeSide : Component {
    CubeSide(const Bch& component, std::shared_ptr<const Bdd> bdd, simd::Matrix words);

    size_t count() const { return cells.columns(); }

    // These members are valid as of the last `Cube::refresh` of this side.
    simd::Matrix cells; // with a word in each column
    WordSyndromes word_syndromes;
    const Syndrome* syndromes = nullptr;
};

// The cells of a frame of a three-dimensional code. They are kept in the order of the matrix, and
// are copied into the words of one side at a time.
class Cube {
public:
    static constexpr size_t kSides = 3;

    // `bdds` has one decoder for each side.
    Cube(const DecoderKernels& kernels, const ProductCode& code,
         const std::vector<std::shared_ptr<const Bdd>>& bdds);

    // Copies the cells into a side, finds its syndromes, and returns how many of its words are not
    // codewords.
    size_t refresh(size_t side);

    // Returns whether all words are codewords. If they are, all sides have been refreshed.
    bool is_solved();

    const DecoderKernels& kernels;
    std::unique_ptr<SideMap> map;
    std::vector<uint8_t> cells; // padded
    std::vector<CubeSide> sides;
};

} // namespace gr::bmpgmdd
