#pragma once

#include "codes/column_map.h"
#include "decoders/product/grid.h"

namespace gr::bmpgmdd {

// The decisions of tpd, which searches strips of components. They are packed bits, set where
// a decision differs from the channel's, and the grid's cells stay the channel's until the end.
//
// The grid's syndromes are those of the decisions, but are found only as far as they are needed.
class StripDecisions {
public:
    explicit StripDecisions(Grid& grid);

    // The grid holds a new frame.
    void start();

    bool are_the_channels() const { return decider_ == nullptr; }

    // Where the strip from component `first` on puts its hard decisions.
    simd::PackedStrip strip(const GridSide& side, size_t first);

    // What the crossing components decided there, by position.
    const uint32_t* crossing(const GridSide& side, size_t first);

    // Makes the hard decisions of that strip the best candidates.
    void decide(GridSide& side, size_t first, const simd::Search& search);

    // After the last strip of a side, finds the syndromes of the crossing one, and whether they are
    // all zero. It stops at the first strip where they are not.
    bool check_crossing(GridSide& side);

    // Flips the cells of the rows, or a copy of them, where the decisions differ from the
    // channel's.
    void flip_cells(simd::Matrix& cells);

private:
    struct PackedSide {
        explicit PackedSide(const GridSide& side);

        ColumnMap syndrome_map;
        size_t pitch;
        simd::AlignedArray<uint32_t> words;
        std::vector<Syndrome> channel_syndromes;
    };

    // Passes the last decisions on to a strip of the crossing side.
    void pass_on(size_t first);

    PackedSide& packed(const GridSide& side) { return &side == &grid_.rows ? rows_ : columns_; }

    Grid& grid_;
    PackedSide rows_;
    PackedSide columns_;
    GridSide* decider_ = nullptr;
    size_t passed_on_ = 0; // how many crossing components have its decisions
};

} // namespace gr::bmpgmdd
