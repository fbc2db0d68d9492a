// BMP-Chase: each component sends its hard decisions and one weight w, and the crossing components
// form mu = w * decision + L themselves.
//
// A cheaper stage, *triage*, can come first. Triage corrects a component's incoming decisions if
// they are within t - 1 errors of a codeword. Only the other components get a Chase search, in the
// batches of batch.h.
#pragma once

#include "decoders/components/any_bdd.h"
#include "decoders/components/confidence.h"

namespace gr::bmpgmdd {

static_assert(simd::kMaxLength >= Bch::kMaxLength);

// Triage is used only if this is true of a component and of the components that cross it.
inline bool suits_triage(const Bch& component) {
    return component.t() > 0 && component.n() >= decoder_tuning::kShortestForTriage;
}

// BMP-Chase's shortcuts assume channel values of the usual magnitude. In a fade or a run of
// erasures they cause miscorrections, so they are not used on cells that have a weak column.
inline bool has_weak_column(const DecoderKernels& kernels, simd::Rows cells) {
    return kernels.has_weak_column(cells, decoder_tuning::kWeakLlr * cell::kUnitsPerLlr);
}

class BmpChase {
public:
    // The decoder serves sides of `count` components. The crossing components have
    // `crossing_length` bits.
    BmpChase(const DecoderKernels& kernels, const Bch& code, size_t count, int crossing_length,
             int most_test_bits, const SearchTuning& tuning);

    // Both functions decode a side, and return the number of searches that found no codeword.
    // `syndromes` are the syndromes of the incoming decisions.
    size_t search_all(const simd::Pass& pass, const Bdd& bdd);
    size_t triage_and_search(const simd::Pass& pass, const Bdd& bdd, const simd::Matrix& syndromes);

    // Returns the number of BDD calls for the last side. That side's `syndromes` must be unchanged.
    size_t bdd_calls() const;

private:
    // Searches the first `count` components of the list.
    size_t search(simd::Pass pass, const Bdd& bdd, size_t count);
    const simd::Confidence& confidence_for(int test_bits);

    const DecoderKernels& kernels_;
    Bch code_;
    int crossing_length_;
    SearchTuning tuning_;
    TriagePivots triage_pivots_[2]; // without messages, and with them
    std::array<std::optional<simd::Confidence>, simd::kMaxTestBits + 1>
        confidences_; // by test bits
    std::vector<uint16_t> list_;
    std::unique_ptr<simd::Batch> batch_;
    std::optional<AnyBdd> any_bdd_; // for a code with no LaneBdd

    // These describe the last side: the syndromes that triage used, if any, and the number of test
    // patterns that were searched.
    const simd::Matrix* triaged_ = nullptr;
    size_t patterns_ = 0;
};

} // namespace gr::bmpgmdd
