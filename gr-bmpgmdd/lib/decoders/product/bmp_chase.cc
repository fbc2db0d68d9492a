// BMP-Chase on a product code.
#include "decoders/components/bmp_chase.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class ProductBmpChase : public Algorithm {
public:
    ProductBmpChase(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), components_(grid.kernels, most_components(), schedule.test_bits),
          overruled_(grid.rows.count() * grid.columns.count()) {}

    void start(const uint8_t* /*sent*/) override { has_messages_ = false; }

    void step(GridSide& side, int /*iteration*/) override {
        GridSide& sender = *side.crossing;
        overruled_.resize(has_messages_
                              ? grid_.kernels.overruled(sender.cells, sender.pivots.data(),
                                                        all(sender).begin(), sender.count(),
                                                        overruled_.data())
                              : 0);
        flip_syndromes(sender, overruled_);
        const Places& flips =
            components_.decode(side, [&](const Places& found) { return solves(side, found); });
        flip_cells(sender, overruled_);
        flip_cells(side, flips);
        has_messages_ = true;
    }

private:
    BmpChase components_;
    Places overruled_;
    bool has_messages_ = false;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<ProductBmpChase>(grid, schedule);
}

} // namespace gr::bmpgmdd
