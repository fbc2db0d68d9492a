// Turbo product decoding (Pyndiah, "Near-optimum decoding of product codes: block turbo codes").
//
// Each side passes on the soft values L + W / 2, with W the extrinsic values of its Chase search.
#include "decoders/components/chase.h"
#include "decoders/product/strip_decisions.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class Tpd : public Algorithm {
public:
    Tpd(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), chase_(grid.kernels, schedule.test_bits, largest_radius()),
          decisions_(grid), rows_(grid.columns.count(), grid.rows.count(), simd::kMaxSoftValue),
          columns_(grid.rows.count(), grid.columns.count(), simd::kMaxSoftValue) {}

    void start(const uint8_t* /*sent*/) override { decisions_.start(); }

    void step(GridSide& side, int /*iteration*/) override {
        simd::Matrix& channel = side.crossing->cells;
        simd::Matrix& soft = soft_values(side);
        if (decisions_.are_from_channel()) {
            grid_.kernels.start_soft_values(channel, soft);
        } else {
            grid_.kernels.transpose(soft_values(*side.crossing), soft);
        }
        bdd_calls_ = 0;
        for (size_t first = 0; first < side.count(); first += simd::kStrip) {
            simd::Search& search = chase_.begin(side, side.count() - first);
            grid_.kernels.receive_soft_values(soft.view_from(first), decisions_.strip(side, first),
                                              search);
            chase_.search(side);
            bdd_calls_ += search.count * search.patterns();
            decisions_.decide(side, first, search);
            const bool is_last = first + simd::kStrip >= side.count();
            if (is_last && decisions_.check_crossing(side) && side.is_solved()) {
                return;
            }
            grid_.kernels.reinforce(search, chase_.margins(), channel.view_from(first),
                                    soft.view_from(first));
        }
    }

    size_t bdd_calls() const override { return bdd_calls_; }
    void apply_decisions(simd::Matrix& cells) override { decisions_.flip_cells(cells); }
    void finish() override { apply_decisions(grid_.rows.cells); }

private:
    // Returns the soft values of a side, as a matrix with one row for each position.
    simd::Matrix& soft_values(const GridSide& side) {
        return &side == &grid_.rows ? rows_ : columns_;
    }

    Chase chase_;
    StripDecisions decisions_;
    simd::Matrix rows_;
    simd::Matrix columns_;
    size_t bdd_calls_ = 0;
};

} // namespace

std::unique_ptr<Algorithm> make_tpd(Grid& grid, const Schedule& schedule) {
    return std::make_unique<Tpd>(grid, schedule);
}

} // namespace gr::bmpgmdd
