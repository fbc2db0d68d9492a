#pragma once

#include "codes/column_map.h"
#include "decoders/product/grid.h"

namespace gr::bmpgmdd {

// The decisions of tpd, which searches strips of components. The decisions are stored as packed
// bits, which are set where a decision differs from the channel's. The grid's cells keep the
// channel's values until the end.
//
// The grid's syndromes are those of the decisions, but are computed only as far as they are needed.
class StripDecisions {
public:
    explicit StripDecisions(Grid& grid);

    // This is called when the grid holds a new frame.
    void start();

    bool are_from_channel() const { return decider_ == nullptr; }

    // Returns the storage for the hard decisions of the strip that starts at component `first`.
    simd::PackedStrip strip(const GridSide& side, size_t first);

    // Returns the decisions of the crossing components on that strip's bits, by position.
    const uint32_t* crossing(const GridSide& side, size_t first);

    // Replaces the hard decisions of that strip by the best candidates.
    void decide(GridSide& side, size_t first, const simd::Search& search);

    // This is called after the last strip of a side. It computes the syndromes of the crossing
    // side, and returns whether they are all zero. It stops at the first strip with a non-zero
    // syndrome.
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
    size_t passed_on_ = 0; // the crossing components that have the decisions of `decider_`
};

} // namespace gr::bmpgmdd
