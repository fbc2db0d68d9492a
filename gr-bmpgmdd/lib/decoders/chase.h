// Chase's second algorithm: BDD after every pattern of flips over the p least reliable bits.
//
// A result that corrects one of those bits is dropped, since another pattern finds the same word.
// A code that checks parity needs half the patterns: the weakest bit is set so that t errors are
// possible, and BDD may correct it like any other bit.
#pragma once

#include "decoders/algorithm.h"

#include <array>

namespace gr::bmpgmdd {

class Chase {
public:
    static constexpr int kMaxTestBits = 10;

    // The cost of a pattern that gives no candidate is at least this.
    static constexpr uint32_t kNoCandidate = 1 << 14;

    Chase(Grid& grid, size_t most_components, int test_bits);

    // Finds the test bits of some components of a side.
    void rank(const Side& side, Components& components);

    // Searches the component at that index of the list. What follows describes its results.
    void search(const Side& side, size_t index);

    int test_bits() const { return test_bits_; }
    int test_reliability(int rank) const {
        return simd::reliability_of(list_[rank * simd::kRankBatch]);
    }

    // The sum of exp(-|mu|) over the other bits, relative to that of the strongest test bit, in
    // units of simd::kMassUnit.
    uint32_t spread() const { return spread_; }

    size_t candidates() const { return candidates_; }

    // The sum of |mu| over the flips of a candidate.
    uint32_t cost(size_t candidate) const { return costs_[candidate]; }

    // The cheapest candidate. Of equals, the one whose flips of test bits make the smallest binary
    // number, with the weakest as its lowest bit.
    size_t best() const { return best_; }

    // Calls visit(is_flipped, position) for each bit that a candidate may flip.
    template <class Visit> void for_each_flip(size_t candidate, Visit visit) const {
        const uint16_t* errors = &errors_[candidate * slots_];
        const uint16_t weakest = test_position(0);
        unsigned pattern = patterns_[candidate];
        for (int slot = 0; slot < slots_; ++slot) {
            pattern ^= static_cast<unsigned>(errors[slot] == weakest);
            visit(static_cast<bool>(static_cast<int>(errors[slot] < kNoError) &
                                    static_cast<int>(errors[slot] != weakest)),
                  errors[slot]);
        }
        for (int rank = 0; rank < test_bits_; ++rank) {
            visit((pattern >> rank & 1) != 0, test_position(rank));
        }
    }

private:
    uint16_t test_position(int rank) const {
        return simd::position_of(list_[rank * simd::kRankBatch]);
    }

    template <class Bits, class Slots>
    void try_patterns(Bits test_bits, Slots slots, const Side& side, Syndrome syndrome);

    Grid& grid_;
    int wanted_test_bits_;
    int test_bits_ = 0;
    int slots_ = 0;
    const uint16_t* components_ = nullptr;
    std::vector<simd::Ranked> lists_;
    std::array<std::vector<uint16_t>, 3> pattern_sets_; // of even weight, of odd weight, and all

    const simd::Ranked* list_ = nullptr;
    const uint16_t* patterns_ = nullptr;
    size_t candidates_ = 0;
    size_t best_ = 0;
    uint32_t spread_ = 0;
    alignas(simd::kBlock) std::array<uint16_t, kPositions> reliabilities_{};
    std::vector<Syndrome> syndromes_;
    std::vector<uint16_t> errors_;
    std::vector<uint32_t> costs_;
};

} // namespace gr::bmpgmdd
