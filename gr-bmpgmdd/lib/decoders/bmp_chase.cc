// BMP-Chase: each component sends its hard decisions and one 4-bit confidence w, and the crossing
// components form mu = w * decision + L themselves.
//
// w is the log-odds that the best word of a Chase search is the sent one. The words that the search
// cannot see enter through an estimate of their mass, as in soft-output GRAND and in "Soft-Output
// from Covered Space Decoding of Product Codes".
#include "decoders/chase.h"
#include "decoders/registry.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

constexpr int kMaxConfidence = 15;

// Scales the estimate of the unseen mass. Tuned on (256,239)^2 with 5 and 8 test bits.
double unseen_factor(int test_bits) { return std::exp2(std::max(-2, test_bits - 7) / 2.0); }

constexpr auto kReciprocals = [] {
    std::array<double, 16> reciprocals{};
    for (size_t i = 1; i < reciprocals.size(); ++i) {
        reciprocals[i] = 1.0 / static_cast<double>(i);
    }
    return reciprocals;
}();

// exp(x) less the first t + 1 terms of its series.
double exp_tail(double x, int t) {
    double term = 1;
    double head = 1;
    for (int i = 1; i <= t; ++i) {
        term *= x * kReciprocals[i];
        head += term;
    }
    if (x > 0.1) {
        return std::exp(x) - head;
    }
    double tail = 0; // the difference would lose its digits
    for (int i = t + 1; i <= t + 8; ++i) {
        term *= x * kReciprocals[i];
        tail += term;
    }
    return tail;
}

class BmpChase : public Algorithm {
public:
    BmpChase(Grid& grid, const Schedule& schedule)
        : Algorithm(grid), chase_(grid, most_components(), schedule.test_bits),
          flips_(most_components() * (Chase::kMaxTestBits + Bch::kMaxRadius)),
          overruled_(grid.rows.count() * grid.columns.count()), unsolved_(most_components()),
          codewords_(most_components()) {
        for (size_t cost = 0; cost + 1 < masses_.size(); ++cost) {
            masses_[cost] = std::exp(-static_cast<double>(cost) / cell::kUnitsPerLlr);
        }
        for (int w = 0; w < kMaxConfidence; ++w) {
            odds_above_[w] = std::exp(w + 0.5) - 1;
        }
    }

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
        const double codeword_density =
            std::ldexp(unseen_factor(chase_.test_bits()), side.code.k() - side.code.n());
        Places::Writer flips(flips_);
        for (size_t i = 0; i < components.size(); ++i) {
            const uint16_t component = components[i];
            chase_.search(side, i);
            int w = 0;
            if (chase_.cost(chase_.best()) < Chase::kNoCandidate) {
                w = confidence(codeword_density * unseen_mass(side.code.t()));
                chase_.for_each_flip(chase_.best(), [&](bool is_flipped, uint16_t position) {
                    flips.add_if(is_flipped, {component, position});
                });
            }
            side.pivots[component] = cell::pivot(w * cell::kUnitsPerLlr);
        }
    }

    double mass(uint32_t cost) const { return masses_[std::min<size_t>(cost, masses_.size() - 1)]; }

    // Of all the words with more than t errors outside the test bits.
    double unseen_mass(int t) const {
        double patterns = 1;
        for (int rank = 0; rank < chase_.test_bits(); ++rank) {
            patterns *= 1 + mass(chase_.test_reliability(rank));
        }
        const double unit =
            mass(chase_.test_reliability(chase_.test_bits() - 1)) * (1.0 / simd::kMassUnit);
        return patterns * exp_tail(unit * chase_.spread(), t);
    }

    // round(ln(1 + best / (others + unseen))), up to kMaxConfidence.
    int confidence(double unseen) const {
        const double best = mass(chase_.cost(chase_.best()));
        double all = 0;
        for (size_t candidate = 0; candidate < chase_.candidates(); ++candidate) {
            all += mass(chase_.cost(candidate));
        }
        const double rest = all - best + unseen;
        int w = 0;
        for (const double odds : odds_above_) {
            w += static_cast<int>(best > odds * rest);
        }
        return w;
    }

    Chase chase_;
    Places flips_;
    Places overruled_;
    Components unsolved_;
    Components codewords_;
    bool has_messages_ = false;
    std::array<double, 1024> masses_{}; // by cost; nothing dearer has any
    std::array<double, kMaxConfidence> odds_above_{};
};

} // namespace

std::unique_ptr<Algorithm> make_bmp_chase(Grid& grid, const Schedule& schedule) {
    return std::make_unique<BmpChase>(grid, schedule);
}

} // namespace gr::bmpgmdd
