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
    // `spreads` are found only on request.
    Chase(const simd::Kernels& kernels, size_t most_components, int test_bits, bool finds_spreads);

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

    // For each lane of the batch in hand, as `list_prices` gives them.
    const uint32_t* spreads() const { return spreads_.data(); }

private:
    // Orders the components. Returns how many fill the batches of those that are not codewords.
    size_t begin(const Side& side);
    void search(const Side& side, size_t first);
    void make_patterns(const Side& side);
    template <class T> void price_errors(T t);

    const simd::Kernels& kernels_;
    int wanted_test_bits_;
    bool finds_spreads_;
    Components order_;
    Places flips_;

    simd::Search search_{};
    std::array<simd::Ranked, simd::kMaxRanks * simd::kRankBatch> lists_{};
    std::array<uint32_t, simd::kRankBatch> spreads_{};
    alignas(simd::kBlock) simd::PriceList price_lists_[simd::kRankBatch] = {};
    simd::AlignedArray<Syndrome> syndromes_;
    simd::AlignedArray<uint16_t> errors_;
    simd::AlignedArray<uint8_t> prices_;
    simd::AlignedArray<simd::Candidate> candidates_;
};

} // namespace gr::bmpgmdd
