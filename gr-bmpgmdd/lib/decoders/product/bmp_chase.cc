// BMP-Chase on a product code. The grid's cells stay the channel's, and each side has packed words
// that say where the decisions differ from them.
#include "decoders/components/bmp_chase.h"

#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

int triage_iterations(const Grid& grid, const Schedule& schedule) {
    if (!suits_triage(grid.rows.code) || !suits_triage(grid.columns.code)) {
        return 0;
    }
    return schedule.is_quick ? schedule.iterations : decoder_tuning::kTriageIterations;
}

class ProductBmpChase : public Algorithm {
public:
    ProductBmpChase(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), test_bits_(schedule.test_bits),
          triage_iterations_(triage_iterations(grid, schedule)),
          rows_(grid.kernels, grid.rows, schedule.search_tuning()),
          columns_(grid.kernels, grid.columns, schedule.search_tuning()) {}

    void start(const uint8_t* /*sent*/) override {
        rows_.differences.clear();
        has_messages_ = false;
        has_worsened_ = false;
    }

    void step(GridSide& side, int iteration) override {
        Sender& own = &side == &grid_.rows ? rows_ : columns_;
        Sender& other = &side == &grid_.rows ? columns_ : rows_;
        const simd::Pass pass{side.cells,        side.syndromes.data(), side.crossing->cells[0],
                              own.differences,   side.syndrome_map,     other.pivots.data(),
                              own.pivots.data(), has_messages_,         side.code.checks_parity(),
                              test_bits_,        side.bdd->known()};
        failures_ = iteration < triage_iterations_ && !has_worsened_
                        ? own.decoder.triage_and_search(pass, *side.bdd,
                                                        has_messages_ ? own.syndromes : side.planes)
                        : own.decoder.search_all(pass, *side.bdd);
        has_messages_ = true;
        const GridSide& crossing = *side.crossing;
        unsolved_ = grid_.kernels.cross(own.differences, side.scratch, &other.differences,
                                        {crossing.syndrome_map, &crossing.planes, other.syndromes});
        has_worsened_ |= unsolved_ > crossing.unsolved_at_refresh +
                                         crossing.count() / decoder_tuning::kWorseningShare;
    }

    bool is_solved() const override { return failures_ == 0 && unsolved_ == 0; }

    double progress() const override {
        return 1 - static_cast<double>(unsolved_) / static_cast<double>(grid_.rows.count());
    }

    void finish() override {
        if (has_messages_) {
            grid_.defer_flips(rows_.differences, columns_.differences);
        }
    }

private:
    struct Sender {
        Sender(const DecoderKernels& kernels, const GridSide& side, const SearchTuning& tuning)
            : decoder(kernels, side.code, side.count(), side.crossing->code.n(), tuning),
              differences(side.count(), side.code.n()), syndromes(side.planes.rows(), side.count()),
              pivots(simd::padded(side.count())) {}

        BmpChase decoder;
        simd::Words differences;
        simd::Matrix syndromes; // of the decisions that it receives
        std::vector<uint8_t> pivots;
    };

    int test_bits_;
    int triage_iterations_;
    Sender rows_;
    Sender columns_;
    bool has_messages_ = false;
    bool has_worsened_ = false; // the decisions were at some time worse than the channel's

    // After the last step: the components of its side, and the crossing ones, that are no
    // codewords.
    size_t failures_ = 0;
    size_t unsolved_ = 0;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<ProductBmpChase>(grid, schedule);
}

} // namespace gr::bmpgmdd
