// Staircase codes (Smith, Farhood, Hunt, Kschischang and Lodge, "Staircase Codes: FEC for 100 Gb/s
// OTN") and oFEC, as two shapes of zipper code (Sukmadji, Martinez-Penas and Kschischang, "Zipper
// Codes").
//
// The code is a sequence of *steps*, and each step is a few component words that share no bit. The
// back halves of a step's words are a block of new bits. The front halves repeat bits of earlier
// blocks, so that each bit lies in two words. A block is cut into *tiles* of columns, and each tile
// is repeated in one later step. docs/reference/code-formats.md defines both shapes.
#pragma once

#include "codes/bch.h"

#include <optional>

namespace gr::bmpgmdd {

// Steps count from 1. They have 64 bits, since an endless stream would overflow 32 within hours.
using Step = int64_t;
constexpr Step kNoStep = 0;

// A terminated chain has `blocks` blocks of information. These blocks are followed by *closing
// steps*, which have zeros as their information bits and send only their parity.
//
// The standard sets the front halves of oFEC's first ten steps to zero, so some tiles of the first
// blocks lie in only one word. A terminated chain therefore has fourteen *opening steps* after the
// tenth step, in two groups of seven. The first group repeats those tiles. The second group repeats
// the blocks of the first group, to protect their parity. In other respects, opening steps are like
// closing steps. Their parity comes last in the frame.
class ZipperCode {
public:
    static constexpr int kDefaultStaircaseBlocks = 64;
    static constexpr int kDefaultOfecBlocks = 256;
    static constexpr int kMostBits = 1 << 25;

    // Without `blocks`, the code is an endless stream. Both functions throw std::invalid_argument
    // for invalid arguments.
    static ZipperCode staircase(const Bch& component, std::optional<int> blocks);
    static ZipperCode ofec(std::optional<int> blocks);

    const Bch& component() const { return component_; }
    std::optional<int> blocks() const { return blocks_; }
    bool is_continuous() const { return !blocks_; }
    bool is_ofec() const { return shape_ == Shape::kOfec; }

    // A block has words() rows, one for each word of its step, and half() columns.
    int words() const { return words_; }
    int half() const { return component_.n() / 2; }
    int info_width() const { return component_.k() - half(); }
    int parity_width() const { return component_.n() - component_.k(); }
    int tile_width() const { return tile_width_; }
    int tiles() const { return half() / tile_width_; }

    // Tile j of a block is repeated `reach() - j` blocks later.
    int reach() const { return reach_; }

    // Returns the greatest number of steps between the two words of a bit.
    int longest_link() const { return reach_ + opening_steps(); }

    // Returns the earlier step whose block is repeated in this tile of a step's front halves, or
    // kNoStep if the tile is all zeros.
    Step first_step(Step step, int tile) const;

    // Returns the step that repeats this tile of a step's block, or kNoStep. The result can lie
    // beyond the end of the chain.
    Step second_step(Step step, int tile) const;

    // This function and the next are only for a terminated chain.
    Step last_step() const { return blocks_.value_or(0) + closing_steps() + opening_steps(); }

    // Returns whether all the parity bits of a step lie in a second word.
    bool has_checked_parity(Step step) const;

    // The last `width` columns of a step's block are sent, starting at bit `first` of the frame.
    struct SentPart {
        size_t first;
        size_t width;
    };
    SentPart sent_part(Step step) const;

    // For an endless stream, these are the sizes of one block.
    int n() const;
    int k() const { return blocks_.value_or(1) * words_ * info_width(); }

private:
    enum class Shape { kStaircase, kOfec };

    ZipperCode(Shape shape, const Bch& component, std::optional<int> blocks);

    int first_parity_tile() const { return info_width() / tile_width_; }
    int opening_steps() const { return 2 * opening_group(); }
    int opening_group() const { return blocks_ ? tiles() - 1 : 0; }

    // The closing steps contain the second words of the last information blocks, and the second
    // words of those words' parity bits.
    int closing_steps() const { return 2 * reach_ - first_parity_tile(); }

    bool is_opening(Step step) const { return reach_ < step && step <= reach_ + opening_steps(); }
    bool is_in_second_group(Step step) const {
        return is_opening(step) && step > reach_ + opening_group();
    }

    // Blocks are numbered from 0. Opening steps have no block number.
    int64_t block_of(Step step) const { return step - 1 - (step > reach_ ? opening_steps() : 0); }
    Step step_of(int64_t block) const {
        return block + 1 + (block >= reach_ ? opening_steps() : 0);
    }

    Shape shape_;
    Bch component_;
    std::optional<int> blocks_;
    int words_;
    int tile_width_;
    int reach_;
};

// The first group of opening steps has the front halves that blocks 3 to 9 would have if the
// standard did not set them to zero.
inline Step ZipperCode::first_step(Step step, int tile) const {
    if (is_in_second_group(step)) {
        return step - opening_group();
    }
    const int64_t own = is_opening(step) ? step - 1 - opening_group() : block_of(step);
    const int64_t first = own - (reach_ - tile);
    return step <= reach_ || first < 0 ? kNoStep : step_of(first);
}

inline Step ZipperCode::second_step(Step step, int tile) const {
    if (is_opening(step)) {
        return is_in_second_group(step) ? kNoStep : step + opening_group();
    }
    const int64_t second = block_of(step) + (reach_ - tile);
    if (second >= reach_) {
        return step_of(second);
    }
    return blocks_ ? second + 1 + opening_group() : kNoStep;
}

} // namespace gr::bmpgmdd
