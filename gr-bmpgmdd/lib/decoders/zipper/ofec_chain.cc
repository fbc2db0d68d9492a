// Each tile of an oFEC word is shared with a different step, and each bit of the tile with a
// different word of that step.
#include "codes/ofec.h"
#include "decoders/zipper/chain.h"

namespace gr::bmpgmdd {
namespace {

class OfecChain : public Chain {
public:
    OfecChain(const DecoderKernels& kernels, const ZipperCode& code,
              const std::shared_ptr<const Bdd>& bdd, Step delay)
        : Chain(kernels, code, bdd, delay), sent_(ofec::kTiles * ofec::kTileBits),
          syndrome_map_(code.component().error_syndromes(), code.component().syndrome_bits(), true),
          planes_(syndrome_map_.planes, ofec::kWords) {}

private:
    static constexpr size_t kLength = simd::Incoming::kPermutedLength;
    static constexpr size_t kTile = ofec::kTileWidth;
    static_assert(kLength / kTile <= kMostNeighbours);

    void flip(const Places& places, Parts parts) override {
        const auto crossing_of = [](cell::Place place) {
            return Crossing{place.position / kTile,
                            ofec::crossing_word(place.component, place.position),
                            place.position ^ size_t{ofec::kHalf}};
        };
        flip_with(crossing_of, places, parts);
    }

    simd::Rows fill(Step i, const SoftFrame& soft) override {
        if (const auto [first, width] = code_.sent_part(i); width == ofec::kHalf) {
            soft.quantise(kernels_, first,
                          {sent_.data(), sent_.size() / kLength, kLength, kLength});
            ofec::to_rows(kernels_, sent_.data(), block(i));
        } else {
            quantise_parity(i, soft, block(i));
        }
        Side& own = step(i);
        ofec::fill_front(kernels_, code_, i, cell::kCertainZero, own.cells,
                         [&](Step first) { return block(first); });
        kernels_.row_syndromes(own.cells, {syndrome_map_, nullptr, planes_});
        kernels_.join_planes(planes_, own.syndromes.data());
        last_filled_ = i;
        return block(i);
    }

    // The first word of a block row crosses the words of each neighbour in their order. The kernels
    // find the order for the other 15 words by XOR, as `Incoming` describes.
    simd::Incoming incoming_pivots() override {
        uint8_t* to = incoming_.data();
        for (size_t word = 0; word < ofec::kWords; word += kTile) {
            for (size_t tile = 0; tile < kLength / kTile; ++tile, to += kTile) {
                std::memcpy(to, &neighbours_[tile]->pivots[ofec::crossing_word(word, 0)], kTile);
            }
        }
        return {incoming_.data(), true};
    }

    std::vector<uint8_t> sent_; // the cells of a block, in the order in which they are sent
    simd::SyndromeMap syndrome_map_;
    simd::Matrix planes_;
    std::array<uint8_t, 2 * kLength> incoming_{};
};

} // namespace

std::unique_ptr<Chain> make_ofec_chain(const DecoderKernels& kernels, const ZipperCode& code,
                                       const std::shared_ptr<const Bdd>& bdd, Step delay) {
    return std::make_unique<OfecChain>(kernels, code, bdd, delay);
}

} // namespace gr::bmpgmdd
