#pragma once

#include "decoders/product/grid.h"
#include "decoders/schedule.h"

#include <numeric>

namespace gr::bmpgmdd {

// One thread's decoder of a product code. Unless it overrides `is_solved`, `apply_decisions` and
// `finish`, the grid holds the components' decisions after each step.
class Algorithm {
public:
    explicit Algorithm(Grid& grid) : grid_(grid), all_(most_components()) {}
    virtual ~Algorithm() = default;

    // This is called when the grid holds a new frame. `sent` is null for all but the ideal decoder.
    virtual void start(const uint8_t* /*sent*/) {}

    // Decodes every component of one side, which is half an iteration.
    virtual void step(GridSide& side, int iteration) = 0;

    // Returns the number of BDD calls that the last step made.
    virtual size_t bdd_calls() const = 0;

    // Writes the decisions of the last step into `cells`, which is a copy of the cells of the rows.
    // The call does not change how the frame is decoded.
    virtual void apply_decisions(simd::Matrix& /*cells*/) {}

    // Returns whether the last step has made every row and column a codeword.
    virtual bool is_solved() const { return grid_.solved(); }

    // Returns the fraction of the rows, or of the columns, that arrived as codewords in the last
    // iteration, if the algorithm counts them. The larger fraction is used, because a fade over a
    // few rows puts errors in every column.
    virtual double fraction_of_codewords() const { return 1; }

    // This is called after the last step. Afterwards the cells of the rows must hold the decisions,
    // unless the flips are deferred. The cells of the columns and the syndromes may be out of date.
    virtual void finish() {}

protected:
    size_t most_components() const { return std::max(grid_.rows.count(), grid_.columns.count()); }

    int largest_radius() const { return std::max(grid_.rows.code.t(), grid_.columns.code.t()); }

    // Returns a list of all components of a side.
    Components& all(const GridSide& side) {
        std::iota(all_.data(), all_.data() + side.count(), 0);
        all_.resize(side.count());
        return all_;
    }

    Grid& grid_;

private:
    Components all_;
};

} // namespace gr::bmpgmdd
