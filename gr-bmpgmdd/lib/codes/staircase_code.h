// A terminated chain of square blocks (Smith, Farhood, Hunt, Kschischang and Lodge, "Staircase
// Codes: FEC for 100 Gb/s OTN"). Column j of one block, followed by row j of the next, is a
// component word.
#pragma once

#include "codes/bch.h"

namespace gr::bmpgmdd {

// A block of zeros comes first, and is not sent. The blocks with information bits go row by row.
// Then come `kClosingBlocks` whose information bits are zeros, of which only the parity is sent.
struct StaircaseCode {
    static constexpr int kDefaultBlocks = 64;
    static constexpr int kClosingBlocks = 2;
    static constexpr int kMostBits = 1 << 25;

    // Throws std::invalid_argument with the cause.
    StaircaseCode(const Bch& component, int blocks);

    // A block's side, and the information bits and the parity bits in each of its rows.
    int side() const { return component.n() / 2; }
    int info_width() const { return component.k() - side(); }
    int parity_width() const { return component.n() - component.k(); }

    // Returns the number of the last block. Block 0 is the block of zeros.
    int last_block() const { return blocks + kClosingBlocks; }

    // The last `width` columns of a block are sent, row by row, from bit `first` of the frame on.
    struct SentPart {
        size_t first;
        size_t width;
    };
    SentPart sent_part(int block) const;

    int n() const { return side() * (blocks * side() + kClosingBlocks * parity_width()); }
    int k() const { return blocks * side() * info_width(); }

    Bch component;
    int blocks;
};

} // namespace gr::bmpgmdd
