// The arrangement of oFEC's bits. A step (see zipper_code.h) has 32 words, which the standard calls
// two block rows of 16. All functions here move bytes unchanged, so they work on both bits and soft
// values.
#pragma once

#include "codes/zipper_code.h"
#include "simd/codes/kernels.h"

namespace gr::bmpgmdd::ofec {

constexpr int kWords = 32;
constexpr int kHalf = 128;
constexpr int kTileWidth = 16;
constexpr int kTiles = kHalf / kTileWidth;
constexpr int kReach = 10;
constexpr int kTileBits = kWords * kTileWidth;

// Returns the word of another step that shares the bit at this position of `word`. The bit has the
// same position there, but in the other half.
constexpr size_t crossing_word(size_t word, size_t position) {
    return word ^ kTileWidth ^ position % kTileWidth;
}

inline simd::Rows tile_of(simd::Rows half, size_t tile) {
    return {half[0] + tile * kTileWidth, kWords, kTileWidth, half.stride};
}

// Copies a tile from one half of a step's words to the words that cross them there.
inline void cross_tile(const simd::CodeKernels& kernels, simd::Rows from, simd::Rows to) {
    kernels.xor_rows(from[0], from.stride, to[0], to.stride);
}

// Fills the front halves of a step's words. back_of(step) returns the back halves of an earlier
// step. The tiles that repeat no earlier step are filled with the byte `zero`.
template <class BackOf>
void fill_front(const simd::CodeKernels& kernels, const ZipperCode& code, Step step, uint8_t zero,
                simd::Matrix& words, BackOf back_of) {
    for (int tile = 0; tile < kTiles; ++tile) {
        const simd::Rows to = tile_of(words.view(), tile);
        if (const Step first = code.first_step(step, tile); first != kNoStep) {
            cross_tile(kernels, tile_of(back_of(first), tile), to);
        } else {
            to.fill(zero);
        }
    }
}

// The next two functions convert between a block's transmission order and the back halves of its
// words.
inline void to_rows(const simd::CodeKernels& kernels, const uint8_t* sent, simd::Rows back) {
    for (size_t tile = 0; tile < kTiles; ++tile) {
        kernels.xor_columns(sent + tile * kTileBits, kTileWidth, tile_of(back, tile)[0],
                            back.stride);
    }
}

inline void to_sent(const simd::CodeKernels& kernels, simd::Rows back, uint8_t* sent) {
    for (size_t tile = 0; tile < kTiles; ++tile) {
        kernels.xor_columns(tile_of(back, tile)[0], back.stride, sent + tile * kTileBits,
                            kTileWidth);
    }
}

} // namespace gr::bmpgmdd::ofec
