// BMP-Chase on a product code.
#include "decoders/components/bmp_chase.h"

#include "decoders/components/chase.h"
#include "decoders/product/ibdd_finish.h"
#include "decoders/product/packed_decisions.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class ProductBmpChase : public Algorithm {
public:
    ProductBmpChase(Grid& grid, const Schedule& schedule, bool is_hasty)
        : Algorithm(grid), test_bits_(schedule.test_bits), is_hasty_(is_hasty),
          chase_(grid.kernels, test_bits_, largest_radius(), Chase::Output::kConfidences),
          decisions_(grid), finish_(grid, decisions_), rows_(grid.rows), columns_(grid.columns) {}

    void start(const uint8_t* /*sent*/) override {
        decisions_.start();
        is_finished_ = false;
    }

    void step(GridSide& side, int iteration) override {
        const size_t unsolved = side.unsolved_in_first_strip();
        is_finished_ = unsolved <= IbddFinish::most_unsolved(side) && finish_.solves(side);
        if (is_finished_) {
            return;
        }
        const int test_bits = test_bits_ - spared_test_bits(iteration, unsolved);
        for (size_t first = 0; first < side.count(); first += simd::kStrip) {
            decode_strip(side, first, test_bits);
        }
        decisions_.check_crossing(side, IbddFinish::most_unsolved(*side.crossing));
    }

    void finish() override {
        if (!is_finished_) {
            decisions_.flip_cells();
        }
    }

private:
    struct Sender {
        explicit Sender(const GridSide& side)
            : unseen(unseen_metrics(side.code)),
              weights(simd::padded(side.count()), simd::message_weight(0)) {}

        std::vector<int16_t> unseen;
        std::vector<uint32_t> weights;
    };

    Sender& sender(const GridSide& side) { return &side == &grid_.rows ? rows_ : columns_; }

    // Away from the waterfall, smaller searches take a few more steps but less time. A frame that
    // they have not solved after three iterations is in it.
    int spared_test_bits(int iteration, size_t unsolved) const {
        if (!is_hasty_ || iteration >= 3) {
            return 0;
        }
        return unsolved <= 3 * simd::kStrip / 4 ? 2 : 1;
    }

    void decode_strip(GridSide& side, size_t first, int test_bits) {
        simd::Search& search = chase_.begin(side, first, test_bits);
        if (decisions_.are_the_channels()) {
            decisions_.receive_channel(side, first, search);
        } else {
            grid_.kernels.receive_messages(
                side.crossing->cells.view_from(first), decisions_.crossing(side, first),
                sender(*side.crossing).weights.data(), decisions_.strip(side, first), search);
        }
        chase_.search(side);
        decisions_.decide(side, first, search);
        simd::PerLane<uint8_t> confidences;
        grid_.kernels.find_confidences(search, sender(side).unseen.data(), confidences);
        std::transform(confidences, confidences + search.count, &sender(side).weights[first],
                       [](int w) { return simd::message_weight(w * simd::kStepsPerLlr); });
    }

    int test_bits_;
    bool is_hasty_;
    Chase chase_;
    PackedDecisions decisions_;
    IbddFinish finish_;
    Sender rows_;
    Sender columns_;
    bool is_finished_ = false;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<ProductBmpChase>(grid, schedule, false);
}

std::unique_ptr<Algorithm> make_hasty_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<ProductBmpChase>(grid, schedule, true);
}

} // namespace gr::bmpgmdd
