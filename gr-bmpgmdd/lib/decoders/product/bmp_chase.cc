// BMP-Chase on a product code. The grid's cells keep the channel's values, and each side has packed
// words that mark where the decisions differ from the channel's.
#include "decoders/components/bmp_chase.h"

#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class ProductBmpChase : public Algorithm {
public:
    ProductBmpChase(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), test_bits_(schedule.test_bits), is_quick_(schedule.is_quick),
          suits_triage_(suits_triage(grid.rows.code) && suits_triage(grid.columns.code)),
          rows_(grid.kernels, grid.rows, schedule), columns_(grid.kernels, grid.columns, schedule) {
    }

    void start(const uint8_t* /*sent*/) override {
        rows_.differences.clear();
        has_messages_ = false;
        takes_shortcuts_ = (is_quick_ || suits_triage_) &&
                           !has_weak_column(grid_.kernels, grid_.columns.cells.view()) &&
                           !has_weak_column(grid_.kernels, grid_.rows.cells.view());
    }

    // The early iterations have triage. A quick attempt has triage in every iteration, and one test
    // bit fewer in the early ones.
    void step(GridSide& side, int iteration) override {
        const bool is_early = iteration < decoder_tuning::kEarlyIterations;
        const bool has_triage = takes_shortcuts_ && suits_triage_ && (is_early || is_quick_);
        const int test_bits = test_bits_ - (takes_shortcuts_ && is_early && is_quick_ ? 1 : 0);

        Sender& own = &side == &grid_.rows ? rows_ : columns_;
        Sender& other = &side == &grid_.rows ? columns_ : rows_;
        const simd::Pass pass{side.cells,        side.syndromes.data(),     own.differences,
                              side.syndrome_map, {other.pivots.data()},     own.pivots.data(),
                              has_messages_,     side.code.checks_parity(), test_bits,
                              side.bdd->known()};
        failures_ = has_triage ? own.decoder.triage_and_search(
                                     pass, *side.bdd, has_messages_ ? own.syndromes : side.planes)
                               : own.decoder.search_all(pass, *side.bdd);
        has_messages_ = true;
        last_ = &own;
        const GridSide& crossing = *side.crossing;
        unsolved_ = grid_.kernels.cross(own.differences, side.scratch, &other.differences,
                                        {crossing.syndrome_map, &crossing.planes, other.syndromes});
        other.fraction_of_codewords =
            1 - static_cast<double>(unsolved_) / static_cast<double>(crossing.count());
    }

    size_t bdd_calls() const override { return last_->decoder.bdd_calls(); }

    void apply_decisions(simd::Matrix& cells) override {
        grid_.kernels.flip_cells(rows_.differences, 1, cells);
    }

    bool is_solved() const override { return failures_ == 0 && unsolved_ == 0; }

    double fraction_of_codewords() const override {
        return std::max(rows_.fraction_of_codewords, columns_.fraction_of_codewords);
    }

    void finish() override {
        if (has_messages_) {
            grid_.defer_flips(rows_.differences, columns_.differences);
        }
    }

private:
    struct Sender {
        Sender(const DecoderKernels& kernels, const GridSide& side, const Schedule& schedule)
            : decoder(kernels, side.code, side.count(), side.crossing->code.n(), schedule.test_bits,
                      schedule.tuning),
              differences(side.count(), side.code.n()), syndromes(side.planes.rows(), side.count()),
              pivots(simd::padded(side.count())) {}

        BmpChase decoder;
        simd::Words differences;
        // These two describe the decisions that the side receives from the crossing side.
        simd::Matrix syndromes;
        double fraction_of_codewords = 0;
        std::vector<uint8_t> pivots;
    };

    int test_bits_;
    bool is_quick_;
    bool suits_triage_;
    Sender rows_;
    Sender columns_;
    const Sender* last_ = &rows_; // the one that took the last step
    bool has_messages_ = false;
    bool takes_shortcuts_ = false; // for the current frame

    // After the last step, `failures_` counts the components of its side that are not codewords,
    // and `unsolved_` counts the crossing components that are not codewords.
    size_t failures_ = 0;
    size_t unsolved_ = 0;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<ProductBmpChase>(grid, schedule);
}

} // namespace gr::bmpgmdd
