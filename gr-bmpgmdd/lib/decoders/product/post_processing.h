#pragma once

#include "decoders/components/bdd_stage.h"
#include "decoders/product/grid.h"

namespace gr::bmpgmdd {

// Breaks a stall pattern by flipping the bits where the rows and columns that still fail cross, and
// then runs iBDD. This is the bit-flip post-processing of optical links.
//
// BMP-GMDD mostly stalls with a few rows on the same incorrect codeword, so that only columns fail,
// or the other way round. The row that fits the channel worst in those columns then counts as
// failed.
class PostProcessing {
public:
    explicit PostProcessing(Grid& grid);

    // Tries to turn the decisions of a failed frame into a codeword, and returns whether that
    // succeeded. The decisions are taken from the cells of the rows. Without `is_soft`, only the
    // signs of the channel's values are used.
    bool solves(bool is_soft);

    // Returns the number of BDD calls that the last `solves` made.
    size_t bdd_calls() const { return bdd_calls_; }

private:
    // Returns the side to decode first, or null if too many components fail for a stall pattern.
    GridSide* flip_crossings(bool is_soft);
    std::vector<uint16_t> unsolved(const GridSide& side);
    static uint16_t least_reliable_position(const GridSide& side,
                                            const std::vector<uint16_t>& components, bool is_soft);

    Grid& grid_;
    BddStage bdd_;
    size_t bdd_calls_ = 0;
};

} // namespace gr::bmpgmdd
