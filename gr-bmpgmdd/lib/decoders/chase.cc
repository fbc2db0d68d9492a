#include "decoders/chase.h"

#include <bitset>

namespace gr::bmpgmdd {
namespace {

// Stands in for the weakest bit's reliability, and so shows whether BDD corrected that bit. It is
// above any true cost and below kNoCandidate.
constexpr uint16_t kWeakestMark = 1 << 13;

} // namespace

Chase::Chase(Grid& grid, size_t most_components, int test_bits)
    : grid_(grid), wanted_test_bits_(test_bits),
      lists_(simd::padded(most_components) * simd::kMaxRanks), syndromes_(size_t{1} << test_bits),
      errors_(syndromes_.size() * Bch::kMaxRadius), costs_(syndromes_.size()) {
    for (uint16_t pattern = 0; pattern < syndromes_.size(); ++pattern) {
        pattern_sets_[std::bitset<kMaxTestBits>(pattern).count() % 2].push_back(pattern);
        pattern_sets_[2].push_back(pattern);
    }
    reliabilities_[kFailure] = kNoCandidate;
}

void Chase::rank(const Side& side, Components& components) {
    test_bits_ = std::min(wanted_test_bits_, side.code.n());
    slots_ = error_slots(side.code.t());
    components_ = components.begin();
    grid_.kernels.weakest(side.cells, side.crossing->pivots.data(), components_,
                          components.fill_batch(), test_bits_, lists_.data());
}

void Chase::search(const Side& side, size_t index) {
    const uint16_t component = components_[index];
    list_ = &lists_[simd::ranked_index(index, 0)];
    const uint32_t all_bits = grid_.kernels.spread(
        side.cells[component], side.crossing->pivots.data(), simd::padded(side.code.n()),
        test_reliability(test_bits_ - 1), reliabilities_.data());
    spread_ = all_bits - test_bits_ * simd::kMassUnit;

    const Syndrome syndrome = side.syndromes[component];
    if (slots_ == 2 && test_bits_ == 5) {
        try_patterns(Constant<5>(), Constant<2>(), side, syndrome);
    } else if (slots_ == 2) {
        try_patterns(test_bits_, Constant<2>(), side, syndrome);
    } else {
        try_patterns(test_bits_, slots_, side, syndrome);
    }
}

template <class Bits, class Slots>
void Chase::try_patterns(Bits test_bits, Slots slots, const Side& side, Syndrome syndrome) {
    const Syndrome* error_syndromes = side.error_syndromes.data();
    Syndrome* __restrict syndromes = syndromes_.data();
    uint32_t* __restrict costs = costs_.data();

    // With a parity check, the weakest bit flips along with each of the others.
    const bool halved = side.code.checks_parity();
    const bool odd = ((syndrome & side.code.parity_check()) != 0) != (side.code.t() % 2 == 1);
    const Syndrome partner = halved ? error_syndromes[test_position(0)] : 0;
    patterns_ = pattern_sets_[halved ? static_cast<size_t>(odd) : 2].data();
    syndromes[0] = syndrome ^ (partner & -static_cast<Syndrome>(odd));
    costs[0] = 0;
    const auto double_patterns = [&](int rank, size_t count) {
        const Syndrome change = error_syndromes[test_position(rank)] ^ partner;
        const uint32_t cost = rank == 0 ? 0 : test_reliability(rank);
#pragma GCC unroll 8
        for (size_t i = 0; i < count; ++i) {
            syndromes[count + i] = syndromes[i] ^ change;
            costs[count + i] = costs[i] + cost;
        }
        reliabilities_[test_position(rank)] = kNoCandidate;
    };
    if (halved) {
        for (int rank = 1; rank < test_bits; ++rank) {
            double_patterns(rank, size_t{1} << (rank - 1));
        }
        reliabilities_[test_position(0)] = kWeakestMark;
    } else {
        for (int rank = 0; rank < test_bits; ++rank) {
            double_patterns(rank, size_t{1} << rank);
        }
    }
    const size_t count = size_t{1} << (halved ? test_bits - 1 : test_bits);
    side.bdd->locate(syndromes, count, errors_.data());

    const uint32_t weakest = test_reliability(0);
    const uint16_t* errors = errors_.data();
    const uint16_t* patterns = patterns_;
    uint32_t best = UINT32_MAX;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) {
        uint32_t cost = costs[i];
        for (int slot = 0; slot < slots; ++slot) {
            cost += reliabilities_[*errors++];
        }
        const uint32_t flips_weakest = (cost / kWeakestMark ^ patterns[i]) & 1;
        costs[i] = (cost & ~uint32_t{kWeakestMark}) + flips_weakest * weakest;
        best = std::min<uint32_t>(best, costs[i] << kMaxTestBits | i);
    }
    candidates_ = count;
    best_ = best % (1 << kMaxTestBits);
}

} // namespace gr::bmpgmdd
