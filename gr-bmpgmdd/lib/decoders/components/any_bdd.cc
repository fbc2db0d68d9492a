#include "decoders/components/any_bdd.h"

namespace gr::bmpgmdd {
namespace {

// A batch's reliabilities are 128 or more, so these smaller bytes can mark the test bits among
// them.
constexpr uint8_t kForbidden = 0; // an error there gives no candidate
constexpr uint8_t kWeakest = 1;   // an error there toggles the flip of the weakest bit

// The table gives the term that an error adds to a sum, indexed by the reliability byte at the
// error's position. The low bits of the sum are the candidate's metric.
constexpr uint16_t kAddsWeakest = 1 << 12;
constexpr uint16_t kAddsForbidden = 1 << 13;
constexpr auto kTerms = [] {
    std::array<uint16_t, 256> terms{kAddsForbidden, kAddsWeakest};
    for (int i = 128; i < 256; ++i) {
        terms[i] = i - 128;
    }
    return terms;
}();

} // namespace

// Each array has one value for each entry of a batch. Loops over these arrays are simple enough for
// the compiler to vectorise.
struct AnyBdd::Entries {
    template <class T> using Each = std::array<T, simd::kBlock>;

    size_t count;
    Each<const uint8_t*> reliabilities;
    Each<uint16_t> tested[simd::kMaxTestBits];
    Each<int16_t> costs[simd::kMaxTestBits];
    Each<int16_t> in_first; // 1 if pattern 0 flips the weakest bit

    Each<int16_t> best;
    Each<int16_t> second;
    Each<int16_t> winner; // the test pattern of the best candidate
};

AnyBdd::AnyBdd(const DecoderKernels& kernels, const Bch& code, size_t count, int most_test_bits)
    : kernels_(kernels), code_(code), slots_(error_slots(code.t())),
      error_syndromes_(code.error_syndromes()),
      syndromes_(std::max(simd::padded(count), simd::kBlock << most_test_bits)),
      errors_(syndromes_.size() * slots_) {}

size_t AnyBdd::triage(const simd::Pass& pass, const Bdd& bdd, const simd::Matrix& syndromes,
                      const uint8_t* pivot_by_errors, uint16_t* list) {
    const size_t count = pass.differences.count();
    kernels_.join_planes(syndromes, syndromes_.data());
    std::fill_n(pass.pivots, count, pivot_by_errors[0]);
    size_t unsolved = 0;
    for (size_t i = 0; i < count; ++i) {
        const Syndrome syndrome = syndromes_[unsolved] = syndromes_[i];
        list[unsolved] = static_cast<uint16_t>(i);
        unsolved += static_cast<size_t>(syndrome != 0);
    }
    bdd.locate(syndromes_.data(), unsolved, errors_.data());
    size_t listed = 0;
    for (size_t i = 0; i < unsolved; ++i) {
        const uint16_t component = list[listed] = list[i];
        const uint16_t* const errors = &errors_[i * slots_];
        if (errors[code_.t() - 1] != kNoError) {
            ++listed;
            continue;
        }
        size_t found = 0;
        for (; errors[found] != kNoError; ++found) {
            pass.differences.flip(component, errors[found]);
        }
        pass.pivots[component] = pivot_by_errors[found];
    }
    return listed;
}

// BDD gets all patterns of all components in one call, so that its table look-ups overlap.
void AnyBdd::search(const simd::Pass& pass, const Bdd& bdd, simd::Batch& batch) {
    if (offsets_[kNoError] == 0) {
        for (size_t position = 0; position < batch.runs * simd::kRun; ++position) {
            offsets_[position] = batch.offset_of(position);
        }
        offsets_[kNoError] = batch.offset_of(batch.runs * simd::kRun);
        offsets_[kFailure] = offsets_[kNoError] + 1;
    }
    Entries entries{};
    take_entries(pass, batch, entries);
    list_syndromes(pass, entries);
    bdd.locate(syndromes_.data(), pass.patterns() * entries.count, errors_.data());
    compare(pass, entries);
    flip(pass, entries, batch);
}

// Marks the test bits among the reliabilities, and lists the syndromes of the hard decisions.
void AnyBdd::take_entries(const simd::Pass& pass, simd::Batch& batch, Entries& entries) {
    const size_t count = entries.count = batch.count;
    uint8_t lanes[simd::kBlock];
    uint8_t* reliabilities[simd::kBlock];
    Syndrome* const syndromes = syndromes_.data();
    for (size_t i = 0; i < count; ++i) {
        lanes[i] = batch.lane_of(i);
        entries.reliabilities[i] = reliabilities[i] = batch.reliabilities_of(i);
        syndromes[i] = pass.cell_syndromes[batch.components[i]];
    }
    for (size_t plane = 0; plane < pass.syndrome_map.planes; ++plane) {
        for (size_t i = 0; i < count; ++i) {
            syndromes[i] ^= Syndrome{batch.syndromes[plane][lanes[i]]} << 8 * plane;
        }
    }
    for (size_t i = 0, none = offsets_[kNoError]; i < count; ++i) {
        reliabilities[i][none] = 128;
        reliabilities[i][none + 1] = kForbidden;
    }
    for (int rank = 0; rank < pass.test_bits; ++rank) {
        const uint8_t mark = rank < pass.first_free_bit() ? kWeakest : kForbidden;
        for (size_t i = 0; i < count; ++i) {
            const size_t lane = lanes[i];
            const uint16_t position = batch.tested_high[rank][lane] << 8 | batch.tested[rank][lane];
            entries.tested[rank][i] = position;
            entries.costs[rank][i] = batch.costs[rank][lane];
            reliabilities[i][offsets_[position]] = mark;
        }
    }
}

// Lists the syndromes by pattern, and within each pattern by entry. If the code checks parity, the
// parity determines whether the weakest bit is flipped, as in LanePatterns.
void AnyBdd::list_syndromes(const simd::Pass& pass, Entries& entries) {
    const size_t count = entries.count;
    Syndrome* const syndromes = syndromes_.data();
    Entries::Each<Syndrome> of_weakest{};
    if (pass.checks_parity) {
        const Syndrome check = code_.parity_check();
        const Syndrome suited = code_.t() % 2 == 0 ? 0 : check;
        for (size_t i = 0; i < count; ++i) {
            const auto flips = static_cast<Syndrome>((syndromes[i] & check) != suited);
            entries.in_first[i] = static_cast<int16_t>(flips);
            of_weakest[i] = error_syndromes_[entries.tested[0][i]];
            syndromes[i] ^= of_weakest[i] & -flips;
        }
    }
    size_t known = count;
    for (int rank = pass.first_free_bit(); rank < pass.test_bits; ++rank, known *= 2) {
        Entries::Each<Syndrome> changes;
        for (size_t i = 0; i < count; ++i) {
            changes[i] = error_syndromes_[entries.tested[rank][i]] ^ of_weakest[i];
        }
        for (size_t first = 0; first < known; first += count) {
            std::transform(syndromes + first, syndromes + first + count, changes.begin(),
                           syndromes + known + first, std::bit_xor<>());
        }
    }
}

template <class Radius>
void AnyBdd::sum_terms(const Entries& entries, Radius t, const uint16_t* errors,
                       uint16_t* sums) const {
#pragma GCC unroll 4
    for (size_t i = 0; i < entries.count; ++i, errors += error_slots(t)) {
        uint16_t sum = 0;
        for (int slot = 0; slot < t; ++slot) {
            sum += kTerms[entries.reliabilities[i][offsets_[errors[slot]]]];
        }
        sums[i] = sum;
    }
}

// Among equal candidates, the candidate with the lowest pattern wins.
void AnyBdd::compare(const simd::Pass& pass, Entries& entries) const {
    constexpr int16_t kNone = simd::kNoCandidate;
    entries.best.fill(kNone);
    entries.second.fill(kNone);
    const size_t width = simd::padded(entries.count, simd::kRun);
    const int16_t has_parity = pass.checks_parity ? 1 : 0;
    Entries::Each<int16_t> inside{};
    Entries::Each<uint16_t> sums{};
    for (size_t pattern = 0; pattern < pass.patterns(); ++pattern) {
        // Compared with the previous pattern, this pattern's lowest set bit and all lower bits have
        // changed.
        for (int bit = 0; pattern > 0 && bit <= __builtin_ctzll(pattern); ++bit) {
            const auto& costs = entries.costs[pass.first_free_bit() + bit];
            const int16_t sign = (pattern >> bit & 1) != 0 ? 1 : -1;
            for (size_t i = 0; i < width; ++i) {
                inside[i] = static_cast<int16_t>(inside[i] + sign * costs[i]);
            }
        }
        const uint16_t* const errors = &errors_[pattern * entries.count * slots_];
        code_.t() == 2   ? sum_terms(entries, Constant<2>(), errors, sums.data())
        : code_.t() == 3 ? sum_terms(entries, Constant<3>(), errors, sums.data())
                         : sum_terms(entries, code_.t(), errors, sums.data());
        const auto is_odd = static_cast<int16_t>(__builtin_parityll(pattern));
        for (size_t i = 0; i < width; ++i) {
            const auto flips_weakest = static_cast<int16_t>(
                (entries.in_first[i] ^ is_odd ^ sums[i] / kAddsWeakest) & has_parity);
            const auto sum = static_cast<int16_t>(inside[i] + sums[i] % kAddsWeakest +
                                                  flips_weakest * entries.costs[0][i]);
            const int16_t metric =
                sums[i] >= kAddsForbidden ? kNone : std::min(sum, int16_t{simd::kMostMetric});
            const int16_t best = entries.best[i];
            entries.second[i] = std::min(entries.second[i], std::max(best, metric));
            entries.winner[i] = metric < best ? static_cast<int16_t>(pattern) : entries.winner[i];
            entries.best[i] = std::min(best, metric);
        }
    }
}

// Changes each word into its best candidate, and stores the metrics in the batch.
void AnyBdd::flip(const simd::Pass& pass, const Entries& entries, simd::Batch& batch) const {
    const int test_bits = pass.test_bits;
    const int t = code_.t();
    for (size_t i = 0; i < entries.count; ++i) {
        const size_t lane = batch.lane_of(i);
        batch.best[lane] = entries.best[i];
        batch.second[lane] = entries.second[i];
        if (entries.best[i] == simd::kNoCandidate) {
            continue;
        }
        const size_t component = batch.components[i];
        const size_t pattern = entries.winner[i];
        size_t tests = pass.checks_parity
                           ? pattern << 1 | (entries.in_first[i] ^ __builtin_parityll(pattern))
                           : pattern;
        for (int rank = 0; rank < test_bits; ++rank, tests >>= 1) {
            pass.differences.flip(component, entries.tested[rank][i], (tests & 1) != 0);
        }
        const uint16_t* const errors = &errors_[(pattern * entries.count + i) * slots_];
        for (int slot = 0; slot < t; ++slot) {
            const bool is_error = errors[slot] != kNoError;
            pass.differences.flip(component, is_error ? errors[slot] : 0, is_error);
        }
    }
}

} // namespace gr::bmpgmdd
