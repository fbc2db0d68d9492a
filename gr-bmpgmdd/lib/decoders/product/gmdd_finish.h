// BMP-GMDD ends the work of BMP-Chase, at a fraction of the cost, once most components are sure.
#pragma once

#include "decoders/product/packed_decisions.h"
#include "decoders/product/scaled_reliability.h"

namespace gr::bmpgmdd {

class GmddFinish {
public:
    GmddFinish(Grid& grid, PackedDecisions& decisions);

    // The grid holds a new frame.
    void start() {
        searches_ = 0;
        has_miscorrected_ = false;
    }

    // Called after each search of a side, it goes on from there if that is worth a try. If it
    // succeeds, the cells hold the result. If not, only the crossing syndromes have changed.
    bool solves(GridSide& side, const uint8_t* confidences);

private:
    bool is_worth_trying(const GridSide& side, const uint8_t* confidences) const;
    bool iterate(GridSide& first);

    Grid& grid_;
    PackedDecisions& decisions_;
    ScaledReliability gmdd_;
    std::vector<Syndrome> syndromes_; // of the side, to go back to
    int searches_ = 0;
    bool has_miscorrected_ = false;
};

} // namespace gr::bmpgmdd
