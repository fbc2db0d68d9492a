// Chase's second algorithm: BDD after every pattern of flips over the p least reliable bits.
//
// A result that corrects one of those bits is dropped, since another pattern finds the same word.
// A code that checks parity needs half the patterns: the weakest bit is set so that t errors are
// possible, and BDD may correct it like any other bit.
#pragma once

#include "decoders/components/side.h"

#include <array>

namespace gr::bmpgmdd {

class Chase {
public:
    // `untested` takes time, so it is found only on request.
    Chase(const simd::Kernels& kernels, size_t most_components, int test_bits, bool sums_untested);

    // Searches the components of a side, a batch at a time, and calls visit(search) for each.
    //
    // A codeword is its own best word, so those come last. Before them, settle(flips) gets the
    // flips to all the best words. If it returns true, decoding is over and they are left out.
    template <class Visit, class Settle> void decode(const Side& side, Visit visit, Settle settle) {
        const size_t urgent = begin(side);
        const auto search_from = [&](size_t first, size_t end) {
            for (; first < end; first += simd::kRankBatch) {
                search(side, first);
                visit(search_);
            }
        };
        search_from(0, urgent);
        if (!settle(flips_)) {
            search_from(urgent, side.count());
        }
    }

    const Places& flips() const { return flips_; }

    // For each lane of the batch in hand, the likelihood of one error outside the test bits, as
    // `list_bit_metrics` gives it.
    const uint32_t* untested() const { return untested_.data(); }

private:
    // Orders the components. Returns how many fill the batches of those that are not codewords.
    size_t begin(const Side& side);
    void search(const Side& side, size_t first);
    void make_patterns(const Side& side);
    template <class T> void look_up_metrics(T t);

    const simd::Kernels& kernels_;
    int wanted_test_bits_;
    bool sums_untested_;
    Components order_;
    Places flips_;

    simd::Search search_{};
    std::array<simd::Ranked, simd::kMaxRanks * simd::kRankBatch> lists_{};
    std::array<uint32_t, simd::kRankBatch> untested_{};
    alignas(simd::kBlock) simd::BitMetrics row_metrics_[simd::kRankBatch] = {};
    simd::AlignedArray<Syndrome> syndromes_;
    simd::AlignedArray<uint16_t> errors_;
    simd::AlignedArray<uint8_t> bit_metrics_;
    simd::AlignedArray<simd::Candidate> candidates_;
};

} // namespace gr::bmpgmdd
