#pragma once

#include "decoders/product/grid.h"

namespace gr::bmpgmdd {

// The decisions of the algorithms that search strips of components. They are packed bits, set where
// a decision differs from the channel's, and the grid's cells stay the channel's until the end.
//
// The grid's syndromes are those of the decisions, but are found only as far as they are needed.
class PackedDecisions {
public:
    explicit PackedDecisions(Grid& grid);

    // The grid holds a new frame.
    void start();

    bool are_the_channels() const { return decider_ == nullptr; }

    // Where the strip from component `first` on puts its hard decisions.
    simd::PackedStrip strip(const GridSide& side, size_t first);

    // What the crossing components decided there, by position.
    const uint32_t* crossing(const GridSide& side, size_t first);

    // Makes the hard decisions of that strip the channel's, as the input of a search.
    void receive_channel(GridSide& side, size_t first, simd::Search& search);

    // Makes them the best candidates.
    void decide(GridSide& side, size_t first, const simd::Search& search);

    // After the last strip of a side, finds the syndromes of the crossing one. Unless its first
    // strip has at most `most_unsolved` that are not zero, it leaves the others out.
    void check_crossing(GridSide& side, size_t most_unsolved);

    // Flips the cells of the rows where the decisions differ from the channel's. A second call
    // undoes the first.
    void flip_cells();

private:
    struct Words {
        explicit Words(const GridSide& side);

        size_t pitch;
        simd::AlignedArray<uint32_t> words;
        std::vector<Syndrome> channel_syndromes;
    };

    Words& words_of(const GridSide& side) { return &side == &grid_.rows ? rows_ : columns_; }

    Grid& grid_;
    Words rows_;
    Words columns_;
    GridSide* decider_ = nullptr;
    bool has_rows_ = false; // whether the rows' words hold the latest decisions
};

} // namespace gr::bmpgmdd
