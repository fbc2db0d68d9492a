#pragma once

#include "decoders/components/bdd_stage.h"
#include "decoders/product/packed_decisions.h"

namespace gr::bmpgmdd {

// Ends the work of a soft decoder by iBDD, which costs far less once few errors are left.
//
// Those errors lie in a few rows and columns, so iBDD may complete them to a wrong codeword. That
// turns d bits of some rows and columns that were right against the channel. So its result counts
// only if it raises no component's metric, the sum of |L| over its corrections, by much.
class IbddFinish {
public:
    IbddFinish(Grid& grid, PackedDecisions& decisions);

    // It is worth a try if at most this many of the side's first strip are not codewords.
    static size_t most_unsolved(const GridSide& side);

    // Decodes from this side on. If it succeeds, the cells of the rows hold the result. If not, it
    // has changed nothing but the grid's syndromes.
    bool solves(GridSide& first);

private:
    bool solves_syndromes(GridSide& first);

    // Flips the cells of the rows, and says whether the metrics stay within their limits.
    bool flip_cells();

    Grid& grid_;
    PackedDecisions& decisions_;
    BddStage bdd_;
    std::vector<cell::Place> flips_; // as the rows see them
    std::vector<int> rises_;         // of the rows' metrics, and then of the columns'
};

} // namespace gr::bmpgmdd
