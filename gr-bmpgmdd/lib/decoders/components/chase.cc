#include "decoders/components/chase.h"

namespace gr::bmpgmdd {

using simd::kRankBatch;

Chase::Chase(const simd::Kernels& kernels, size_t most_components, int test_bits,
             bool sums_untested)
    : kernels_(kernels), wanted_test_bits_(test_bits), sums_untested_(sums_untested),
      order_(most_components), flips_(most_components * (simd::kMaxTestBits + Bch::kMaxRadius)) {
    const size_t trials = kRankBatch << test_bits;
    syndromes_ = simd::aligned_array<Syndrome>(trials);
    errors_ = simd::aligned_array<uint16_t>(trials * Bch::kMaxRadius);
    bit_metrics_ = simd::aligned_array<uint8_t>(trials * Bch::kMaxRadius);
    candidates_ = simd::aligned_array<simd::Candidate>(trials);
    search_.lists = lists_.data();
    search_.errors = errors_.get();
    search_.bit_metrics = bit_metrics_.get();
    search_.candidates = candidates_.get();
}

size_t Chase::begin(const Side& side) {
    // The weakest bit of a single parity check has no competing codeword without the second.
    search_.test_bits = std::clamp(wanted_test_bits_, side.code.t() == 0 ? 2 : 1, side.code.n());
    search_.halved = side.code.checks_parity();
    search_.t = side.code.t();
    flips_.clear();

    const size_t unsolved =
        kernels_.list_nonzero(side.syndromes.data(), side.count(), order_.data());
    order_.resize(unsolved);
    {
        Components::Writer codewords(order_);
        for (uint16_t component = 0; component < side.count(); ++component) {
            codewords.add_if(side.syndromes[component] == 0, component);
        }
    }
    order_.fill_batch();
    return simd::padded(unsolved, kRankBatch);
}

void Chase::search(const Side& side, size_t first) {
    const uint8_t* pivots = side.incoming;
    search_.components = &order_[first];
    search_.count = std::min(kRankBatch, side.count() - first);
    kernels_.weakest(side.cells, pivots, search_.components, kRankBatch, search_.test_bits,
                     lists_.data());
    kernels_.list_bit_metrics(side.cells, pivots, search_, row_metrics_,
                              sums_untested_ ? untested_.data() : nullptr);
    make_patterns(side);
    side.bdd->locate(syndromes_.get(), search_.patterns() * kRankBatch, search_.errors);
    if (search_.t == 1) {
        look_up_metrics(Constant<1>());
    } else if (search_.t == 2) {
        look_up_metrics(Constant<2>());
    } else {
        look_up_metrics(search_.t);
    }
    flips_.resize(flips_.size() + kernels_.judge_patterns(search_, flips_.data() + flips_.size()));
}

// The syndrome of each pattern, by doubling: each test bit is added to all the patterns so far.
void Chase::make_patterns(const Side& side) {
    using Lanes = std::array<Syndrome, kRankBatch>;
    const auto of_test_bit = [&](int rank, size_t lane) {
        return side.error_syndromes[simd::position_of(search_.test_bit(rank, lane))];
    };
    Syndrome* const syndromes = syndromes_.get();
    const Syndrome parity_check = side.code.parity_check();
    const Syndrome wanted_parity = search_.t % 2 * parity_check;
    Lanes weakest{};
    for (size_t lane = 0; lane < kRankBatch; ++lane) {
        const Syndrome syndrome = side.syndromes[search_.components[lane]];
        const bool flips = (syndrome & parity_check) != wanted_parity;
        weakest[lane] = search_.halved ? of_test_bit(0, lane) : 0;
        search_.flips_weakest[lane] = static_cast<int32_t>(flips);
        syndromes[lane] = syndrome ^ (weakest[lane] & -static_cast<Syndrome>(flips));
    }
    size_t known = kRankBatch;
    for (int rank = search_.halved ? 1 : 0; rank < search_.test_bits; ++rank, known *= 2) {
        Lanes change;
        for (size_t lane = 0; lane < kRankBatch; ++lane) {
            change[lane] = of_test_bit(rank, lane) ^ weakest[lane];
        }
        for (size_t first = 0; first < known; first += kRankBatch) {
            const Syndrome* __restrict from = syndromes + first;
            Syndrome* __restrict to = syndromes + known + first;
            for (size_t lane = 0; lane < kRankBatch; ++lane) {
                to[lane] = from[lane] ^ change[lane];
            }
        }
    }
}

template <class T> void Chase::look_up_metrics(T t) {
    const size_t slots = error_slots(t);
    const uint16_t* errors = search_.errors;
    uint8_t* bit_metrics = search_.bit_metrics;
    for (size_t left = search_.patterns(); left > 0; --left, errors += kRankBatch * slots) {
        for (int slot = 0; slot < t; ++slot, bit_metrics += kRankBatch) {
            uint64_t word = 0; // one store, which the kernel's load need not wait for
            for (size_t lane = 0; lane < kRankBatch; ++lane) {
                word |= uint64_t{row_metrics_[lane][errors[lane * slots + slot]]} << 8 * lane;
            }
            std::memcpy(bit_metrics, &word, sizeof word);
        }
    }
}

} // namespace gr::bmpgmdd
