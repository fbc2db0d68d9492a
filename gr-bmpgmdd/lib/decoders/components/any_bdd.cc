#include "decoders/components/any_bdd.h"

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostPatterns = size_t{1} << simd::kMaxTestBits;

// A batch's reliabilities are 128 or more, so these bytes can mark the test bits among them.
constexpr uint8_t kForbidden = 0; // an error there gives no candidate
constexpr uint8_t kWeakest = 1;   // an error there undoes the weakest bit's flip, or makes it

// What an error adds to a sum, by that byte. The low bits of the sum are its metric.
constexpr uint32_t kAddsWeakest = 1 << 12;
constexpr uint32_t kAddsForbidden = 1 << 13;
constexpr auto kTerms = [] {
    std::array<uint16_t, 256> terms{kAddsForbidden, kAddsWeakest};
    for (int i = 128; i < 256; ++i) {
        terms[i] = i - 128;
    }
    return terms;
}();

// A candidate's key is its metric << 16 | its pattern.
constexpr uint32_t kNoKey = simd::kNoCandidate << 16;

constexpr auto kParities = [] {
    std::array<uint8_t, kMostPatterns> parities{};
    for (size_t i = 1; i < kMostPatterns; ++i) {
        parities[i] = parities[i / 2] ^ i % 2;
    }
    return parities;
}();

int first_free_bit(const simd::Pass& pass) { return pass.checks_parity ? 1 : 0; }
size_t patterns_of(const simd::Pass& pass) {
    return size_t{1} << (pass.test_bits - first_free_bit(pass));
}

} // namespace

AnyBdd::AnyBdd(const DecoderKernels& kernels, const Bch& code, size_t count)
    : kernels_(kernels), code_(code), slots_(error_slots(code.t())),
      error_syndromes_(code.error_syndromes()),
      syndromes_(std::max(simd::padded(count), kMostPatterns)),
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
        unsolved += static_cast<size_t>((syndrome != 0) | cell::is_erasure(pass.first_cells[i]));
    }
    bdd.locate(syndromes_.data(), unsolved, errors_.data());
    size_t listed = 0;
    for (size_t i = 0; i < unsolved; ++i) {
        const uint16_t component = list[listed] = list[i];
        const uint16_t* const errors = &errors_[i * slots_];
        if (errors[code_.t() - 1] != kNoError || cell::is_erasure(pass.first_cells[component])) {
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

// BDD takes the patterns of many components in one call, so that its table look-ups overlap.
void AnyBdd::search(const simd::Pass& pass, const Bdd& bdd, simd::Batch& batch) {
    if (offsets_[kNoError] == 0) {
        for (size_t position = 0; position < batch.runs * simd::kRun; ++position) {
            offsets_[position] = batch.offset_of(position);
        }
        offsets_[kNoError] = batch.offset_of(batch.runs * simd::kRun);
        offsets_[kFailure] = offsets_[kNoError] + 1;
    }
    const size_t patterns = patterns_of(pass);
    const size_t most = kMostPatterns / patterns;
    for (size_t first = 0; first < batch.count; first += most) {
        const size_t count = std::min(most, batch.count - first);
        Component components[simd::kBlock];
        for (size_t i = 0; i < count; ++i) {
            components[i] = begin(pass, batch, first + i, &syndromes_[i * patterns]);
        }
        bdd.locate(syndromes_.data(), count * patterns, errors_.data());
        std::pair<uint32_t, uint32_t> keys[simd::kBlock];
        for (size_t i = 0; i < count; ++i) {
            const uint16_t* const errors = &errors_[i * patterns * slots_];
            keys[i] = code_.t() == 2   ? best_two(pass, components[i], Constant<2>(), errors)
                      : code_.t() == 3 ? best_two(pass, components[i], Constant<3>(), errors)
                                       : best_two(pass, components[i], code_.t(), errors);
        }
        for (size_t i = 0; i < count; ++i) {
            const auto [best, second] = keys[i];
            const size_t lane = batch.lane_of(first + i);
            batch.best[lane] = best >> 16;
            batch.second[lane] = second >> 16;
            if (best != kNoKey) {
                const size_t pattern = best & 0xFFFF;
                flip(pass, batch.components[first + i], components[i], pattern,
                     &errors_[(i * patterns + pattern) * slots_]);
            }
        }
    }
}

// Lists the syndromes of the patterns. As in LanePatterns, the weakest bit follows the parity if
// the code checks that.
AnyBdd::Component AnyBdd::begin(const simd::Pass& pass, simd::Batch& batch, size_t entry,
                                Syndrome* syndromes) const {
    const size_t lane = batch.lane_of(entry);
    Component component;
    component.reliabilities = batch.reliabilities_of(entry);
    for (int rank = 0; rank < pass.test_bits; ++rank) {
        component.tested[rank] = batch.tested_high[rank][lane] << 8 | batch.tested[rank][lane];
        component.costs[rank] = batch.costs[rank][lane];
    }
    Syndrome syndrome = pass.cell_syndromes[batch.components[entry]];
    for (size_t plane = 0; plane < pass.syndrome_map.planes; ++plane) {
        syndrome ^= Syndrome{batch.syndromes[plane][lane]} << 8 * plane;
    }
    const bool is_odd = (syndrome & code_.parity_check()) != 0;
    component.in_first = static_cast<size_t>(pass.checks_parity & (is_odd == (code_.t() % 2 == 0)));
    const Syndrome of_weakest = pass.checks_parity ? error_syndromes_[component.tested[0]] : 0;
    syndromes[0] = syndrome ^ (of_weakest & -component.in_first);
    size_t known = 1;
    for (int rank = first_free_bit(pass), end = pass.test_bits; rank < end; ++rank, known *= 2) {
        const Syndrome change = error_syndromes_[component.tested[rank]] ^ of_weakest;
        for (size_t i = 0; i < known; ++i) {
            syndromes[known + i] = syndromes[i] ^ change;
        }
    }
    for (int rank = 0, free = first_free_bit(pass), end = pass.test_bits; rank < end; ++rank) {
        component.reliabilities[offsets_[component.tested[rank]]] =
            rank < free ? kWeakest : kForbidden;
    }
    component.reliabilities[offsets_[kNoError]] = 128;
    component.reliabilities[offsets_[kFailure]] = kForbidden;
    return component;
}

template <class Radius>
std::pair<uint32_t, uint32_t> AnyBdd::best_two(const simd::Pass& pass, const Component& component,
                                               Radius t, const uint16_t* errors) const {
    const uint16_t* const free_costs = component.costs + first_free_bit(pass);
    const uint32_t weakest_cost = pass.checks_parity ? component.costs[0] : 0;
    uint32_t best = kNoKey;
    uint32_t second = kNoKey;
    uint32_t inside[kMostPatterns];
    inside[0] = 0;
    for (size_t i = 0, patterns = patterns_of(pass); i < patterns; ++i, errors += error_slots(t)) {
        if (i > 0) {
            inside[i] = inside[i & (i - 1)] + free_costs[__builtin_ctzll(i)];
        }
        uint32_t sum = inside[i];
        for (int slot = 0; slot < t; ++slot) {
            sum += kTerms[component.reliabilities[offsets_[errors[slot]]]];
        }
        const uint32_t flips_weakest = (component.in_first ^ kParities[i] ^ sum / kAddsWeakest) & 1;
        const uint32_t metric = std::min<uint32_t>(
            sum % kAddsWeakest + (weakest_cost & -flips_weakest), simd::kMostMetric);
        // It is at least kNoKey if an error is forbidden.
        const uint32_t key = metric << 16 | static_cast<uint32_t>(i) | sum / kAddsForbidden << 24;
        second = std::min(second, std::max(best, key));
        best = std::min(best, key);
    }
    return {best, second};
}

void AnyBdd::flip(const simd::Pass& pass, size_t number, const Component& component, size_t pattern,
                  const uint16_t* errors) const {
    uint8_t* const word = pass.differences[number];
    const size_t tests =
        pass.checks_parity ? pattern << 1 | (component.in_first ^ kParities[pattern]) : pattern;
    for (int rank = 0, end = pass.test_bits; rank < end; ++rank) {
        const size_t position = component.tested[rank];
        word[simd::byte_of(position)] ^= (tests >> rank & 1) << simd::bit_of(position);
    }
    for (int slot = 0, t = code_.t(); slot < t; ++slot) {
        const size_t position = errors[slot] % kNoError;
        word[simd::byte_of(position)] ^= (1 - errors[slot] / kNoError) << simd::bit_of(position);
    }
}

} // namespace gr::bmpgmdd
