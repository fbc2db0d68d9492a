// Iterative bounded distance decoding: each component is corrected in place, or left as it is.
#include "decoders/components/bdd_stage.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class Ibdd : public Algorithm {
public:
    explicit Ibdd(Grid& grid) : Algorithm(grid), bdd_(grid.kernels, most_components()) {}

    void step(GridSide& side, int /*iteration*/) override {
        bdd_.run(side);
        flip(side, bdd_.flips);
    }

    size_t bdd_calls() const override { return bdd_.calls; }

private:
    BddStage bdd_;
};

// iBDD with a genie that knows the sent word and prevents every miscorrection.
class IdealIbdd : public Algorithm {
public:
    explicit IdealIbdd(Grid& grid)
        : Algorithm(grid), bdd_(grid.kernels, most_components()),
          allowed_(most_components() * Bch::kMaxRadius),
          sent_rows_(grid.rows.count(), grid.columns.count()),
          sent_columns_(grid.columns.count(), grid.rows.count()) {}

    void start(const uint8_t* sent) override {
        const size_t width = sent_rows_.columns();
        grid_.kernels.copy_bits(sent, width, sent_rows_.rows(), width, sent_rows_[0],
                                sent_rows_.stride());
        grid_.kernels.transpose(sent_rows_, sent_columns_);
    }

    void step(GridSide& side, int /*iteration*/) override {
        const simd::Matrix& sent = &side == &grid_.rows ? sent_rows_ : sent_columns_;
        bdd_.run(side);
        allowed_.clear();
        {
            Places::Writer allowed(allowed_);
            for (const cell::Place place : bdd_.flips) {
                const size_t errors = grid_.kernels.count_differences(
                    side.cells[place.component], sent[place.component], side.code.n());
                allowed.add_if(errors <= static_cast<size_t>(side.code.t()), place);
            }
        }
        flip(side, allowed_);
    }

    size_t bdd_calls() const override { return bdd_.calls; }

private:
    BddStage bdd_;
    Places allowed_;
    simd::Matrix sent_rows_;
    simd::Matrix sent_columns_;
};

} // namespace

std::unique_ptr<Algorithm> make_ibdd(Grid& grid, const Schedule& /*schedule*/) {
    return std::make_unique<Ibdd>(grid);
}

std::unique_ptr<Algorithm> make_ideal_ibdd(Grid& grid, const Schedule& /*schedule*/) {
    return std::make_unique<IdealIbdd>(grid);
}

} // namespace gr::bmpgmdd
