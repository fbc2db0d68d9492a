// BMP-Chase: each component sends its hard decisions and one 4-bit confidence w, and the crossing
// components form mu = w * decision + L themselves.
#include "decoders/confidence.h"
#include "decoders/registry.h"

namespace gr::bmpgmdd {
namespace {

class BmpChase : public Algorithm {
public:
    BmpChase(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), chase_(grid, most_components(), schedule.test_bits),
          flips_(most_components() * (Chase::kMaxTestBits + Bch::kMaxRadius)),
          overruled_(grid.rows.count() * grid.columns.count()), unsolved_(most_components()),
          codewords_(most_components()), confidences_(most_components()) {}

    void start(const uint8_t* /*sent*/) override { has_messages_ = false; }

    void step(Side& side, int /*iteration*/) override {
        Side& sender = *side.crossing;
        overruled_.resize(has_messages_
                              ? grid_.kernels.overruled(sender.cells, sender.pivots.data(),
                                                        all(sender).begin(), sender.count(),
                                                        overruled_.data())
                              : 0);
        flip_syndromes(sender, overruled_);
        sort_components(side);
        flips_.clear();
        decode_components(side, unsolved_);
        flip_syndromes(side, flips_);
        // A codeword is its own best word, and its confidence matters only if decoding goes on.
        if (!grid_.solved()) {
            decode_components(side, codewords_);
        }
        flip_cells(sender, overruled_);
        flip_cells(side, flips_);
        has_messages_ = true;
    }

private:
    void sort_components(const Side& side) {
        unsolved_.clear();
        codewords_.clear();
        Components::Writer unsolved(unsolved_);
        Components::Writer codewords(codewords_);
        for (uint16_t component = 0; component < side.count(); ++component) {
            unsolved.add_if(side.syndromes[component] != 0, component);
            codewords.add_if(side.syndromes[component] == 0, component);
        }
    }

    void decode_components(Side& side, Components& components) {
        chase_.rank(side, components);
        Places::Writer flips(flips_);
        for (size_t i = 0; i < components.size(); ++i) {
            chase_.search(side, i);
            confidences_.note(chase_, i);
            if (chase_.cost(chase_.best()) < Chase::kNoCandidate) {
                chase_.for_each_flip(chase_.best(), [&](bool is_flipped, uint16_t position) {
                    flips.add_if(is_flipped, {components[i], position});
                });
            }
        }
        confidences_.set_pivots(side, components, chase_.test_bits());
    }

    Chase chase_;
    Places flips_;
    Places overruled_;
    Components unsolved_;
    Components codewords_;
    Confidences confidences_;
    bool has_messages_ = false;
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<BmpChase>(grid, schedule);
}

} // namespace gr::bmpgmdd
