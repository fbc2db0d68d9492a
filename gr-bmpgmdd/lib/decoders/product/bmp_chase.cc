// BMP-Chase on a product code.
#include "decoders/components/bmp_chase.h"

#include "decoders/components/chase.h"
#include "decoders/product/gmdd_finish.h"
#include "decoders/product/packed_decisions.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class ProductBmpChase : public Algorithm {
public:
    ProductBmpChase(Grid& grid, const Schedule& schedule)
        : Algorithm(grid),
          chase_(grid.kernels, schedule.test_bits, largest_radius(), Chase::Output::kConfidences),
          decisions_(grid), finish_(grid, decisions_), rows_(grid.rows), columns_(grid.columns) {}

    void start(const uint8_t* /*sent*/) override {
        decisions_.start();
        finish_.start();
        is_finished_ = false;
    }

    void step(GridSide& side, int /*iteration*/) override {
        for (size_t first = 0; first < side.count(); first += simd::kStrip) {
            decode_strip(side, first);
        }
        is_finished_ = finish_.solves(side, sender(side).confidences.data());
        if (!is_finished_) {
            decisions_.check_crossing(side);
        }
    }

    void finish() override {
        if (!is_finished_) {
            decisions_.flip_cells();
        }
    }

private:
    struct Sender {
        explicit Sender(const GridSide& side)
            : judge(side.code), confidences(simd::padded(side.count())),
              weights(confidences.size(), simd::message_weight(0)) {}

        ConfidenceJudge judge;
        std::vector<uint8_t> confidences;
        std::vector<uint32_t> weights;
    };

    Sender& sender(const GridSide& side) { return &side == &grid_.rows ? rows_ : columns_; }

    void decode_strip(GridSide& side, size_t first) {
        simd::Search& search = chase_.begin(side, first);
        const simd::Rows channel = side.crossing->cells.view_from(first);
        const simd::PackedStrip hard = decisions_.strip(side, first);
        if (decisions_.are_the_channels()) {
            grid_.kernels.receive_channel(channel, hard, search);
        } else {
            grid_.kernels.receive_messages(channel, decisions_.crossing(side, first),
                                           sender(*side.crossing).weights.data(), hard, search);
        }
        chase_.search(side);
        decisions_.decide(side, first, search);
        Sender& own = sender(side);
        uint8_t* const confidences = &own.confidences[first];
        own.judge.find(grid_.kernels, search, confidences);
        std::transform(confidences, confidences + search.count, &own.weights[first],
                       [](int w) { return simd::message_weight(w * simd::kStepsPerLlr); });
    }

    Chase chase_;
    PackedDecisions decisions_;
    GmddFinish finish_;
    Sender rows_;
    Sender columns_;
    bool is_finished_ = false;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<ProductBmpChase>(grid, schedule);
}

} // namespace gr::bmpgmdd
