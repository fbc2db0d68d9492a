// Generalized minimum distance decoding of components.
//
// A trial erases the m least reliable bits, and succeeds if a codeword has e errors outside them
// with 2e + m < d. One of the two fills of the erasures is within t of such a word: the input
// itself, which is the trial with no erasures, or the input with all m flipped. So each trial
// costs one BDD.
#pragma once

#include "decoders/algorithm.h"

#include <array>

namespace gr::bmpgmdd {

class Gmdd {
public:
    // Trial 0 erases nothing. Trial t erases d - 1 bits, and each one before it two fewer.
    static constexpr int erasures(int d, int trial) { return trial == 0 ? 0 : 2 * trial + 1 - d % 2; }

    Gmdd(Grid& grid, size_t most_components)
        : grid_(grid), lists_(simd::padded(most_components) * simd::kMaxRanks),
          syndromes_(most_components * (Bch::kMaxRadius + 1)), errors_(syndromes_.size() * Bch::kMaxRadius) {}

    // Runs the trials from `kFirstTrial` on, and keeps the candidate whose flips have the least sum
    // of cost(component, position). A tie goes to fewer erasures. Adds to `flips`, and replaces
    // `failed`, which may be `components` itself.
    template <int kFirstTrial, class Cost>
    void decode(const Side& side, const Components& components, Cost cost, Places& flips, Components& failed) {
        grid_.kernels.weakest(side.cells, side.crossing->pivots.data(), components.begin(), components.size(),
                              side.code.d() - 1, lists_.data(), grid_.lookahead);
        with_distance(side.code.d(), [&](auto d) {
            locate<kFirstTrial>(d, side, components);
            choose<kFirstTrial>(d, components, cost, flips, failed);
        });
    }

private:
    uint16_t weakest(size_t list, int rank) const {
        return simd::position_of(lists_[simd::ranked_index(list, rank)]);
    }

    template <int kFirstTrial, class Distance>
    void locate(Distance d, const Side& side, const Components& components) {
        const Syndrome* error_syndromes = side.error_syndromes.data();
        Syndrome* out = syndromes_.data();
        for (size_t i = 0, count = components.size(); i < count; ++i) {
            Syndrome syndrome = side.syndromes[components[i]];
            int rank = 0;
            for (int trial = kFirstTrial; 2 * trial < d; ++trial) {
                for (; rank < erasures(d, trial); ++rank) {
                    syndrome ^= error_syndromes[weakest(i, rank)];
                }
                *out++ = syndrome;
            }
        }
        side.bdd->locate(syndromes_.data(), out - syndromes_.data(), errors_.data());
    }

    // A candidate is one integer, so that the best is the minimum: its cost, its trial, which of
    // BDD's corrections lie outside the erasures, and which erased bits stay flipped.
    static constexpr int kOutsideShift = 16;
    static constexpr int kTrialShift = 24;
    static constexpr int kCostShift = 32;
    static constexpr uint64_t kNoCandidate = uint64_t{1} << 63;

    template <class Distance, class Cost>
    uint64_t candidate(Distance d, int trial, size_t list, const uint16_t* errors, Cost cost) const {
        const int m = erasures(d, trial);
        const unsigned erased = (1U << m) - 1;
        unsigned inside = erased;
        unsigned outside = 0;
        int outside_count = 0;
        uint64_t total = 0;
        for (int rank = 0; rank < m; ++rank) {
            total += cost(weakest(list, rank));
        }
        for (int slot = 0; slot < error_slots((d - 1) / 2); ++slot) {
            const unsigned undone = rank_bits_[errors[slot]] & erased;
            const int is_undone = static_cast<int>(undone != 0);
            const int is_outside = static_cast<int>(errors[slot] < kNoError) - is_undone;
            inside ^= undone;
            outside |= is_outside << slot;
            outside_count += is_outside;
            total += (is_outside - is_undone) * cost(errors[slot]);
        }
        const uint64_t refused = static_cast<uint64_t>(errors[0] == kFailure) |
                                 static_cast<uint64_t>(2 * outside_count + m >= d);
        return refused * kNoCandidate | total << kCostShift | trial << kTrialShift | outside << kOutsideShift | inside;
    }

    template <int kFirstTrial, class Distance, class Cost>
    void choose(Distance d, const Components& components, Cost cost, Places& flips, Components& failed) {
        const int slots = error_slots((d - 1) / 2);
        const int trials = (d + 1) / 2 - kFirstTrial;
        const size_t count = components.size();
        failed.clear();
        Components::Writer failures(failed);
        Places::Writer corrections(flips);
        for (size_t i = 0; i < count; ++i) {
            const uint16_t component = components[i];
            const uint16_t* errors = &errors_[i * trials * slots];
            for (int rank = 0; rank < d - 1; ++rank) {
                rank_bits_[weakest(i, rank)] = 1 << rank;
            }
            uint64_t best = kNoCandidate | kFirstTrial << kTrialShift;
            for (int trial = 0; trial < trials; ++trial) {
                best = std::min(best, candidate(d, kFirstTrial + trial, i, errors + trial * slots,
                                                [&](uint16_t position) { return cost(component, position); }));
            }
            failures.add_if(best >= kNoCandidate, component);
            const uint64_t chosen = best & (static_cast<uint64_t>(best >= kNoCandidate) - 1);
            for (int rank = 0; rank < d - 1; ++rank) {
                const uint16_t position = weakest(i, rank);
                rank_bits_[position] = 0;
                corrections.add_if((chosen >> rank & 1) != 0, {component, position});
            }
            errors += ((best >> kTrialShift & 0xFF) - kFirstTrial) * slots;
            for (int slot = 0; slot < slots; ++slot) {
                corrections.add_if((chosen >> (kOutsideShift + slot) & 1) != 0, {component, errors[slot]});
            }
        }
    }

    Grid& grid_;
    std::vector<simd::Ranked> lists_;
    std::vector<Syndrome> syndromes_;
    std::vector<uint16_t> errors_;
    std::array<uint16_t, kPositions> rank_bits_{}; // 1 << rank at the bits of the list in hand
};

} // namespace gr::bmpgmdd
