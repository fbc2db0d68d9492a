// BMP-Chase: each component sends its hard decisions and one 4-bit confidence w, and the crossing
// components form mu = w * decision + L themselves.
#include "decoders/confidence.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class BmpChase : public Algorithm {
public:
    BmpChase(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), chase_(grid, most_components(), schedule.test_bits, true),
          overruled_(grid.rows.count() * grid.columns.count()), confidences_(most_components()) {}

    void start(const uint8_t* /*sent*/) override { has_messages_ = false; }

    void step(Side& side, int /*iteration*/) override {
        Side& sender = *side.crossing;
        overruled_.resize(has_messages_
                              ? grid_.kernels.overruled(sender.cells, sender.pivots.data(),
                                                        all(sender).begin(), sender.count(),
                                                        overruled_.data())
                              : 0);
        flip_syndromes(sender, overruled_);
        chase_.decode(
            side, [&](const simd::Search& search) { confidences_.note(search, chase_.spreads()); });
        confidences_.set_pivots(side);
        flip_cells(sender, overruled_);
        flip_cells(side, chase_.flips());
        has_messages_ = true;
    }

private:
    Chase chase_;
    Places overruled_;
    Confidences confidences_;
    bool has_messages_ = false;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<BmpChase>(grid, schedule);
}

} // namespace gr::bmpgmdd
