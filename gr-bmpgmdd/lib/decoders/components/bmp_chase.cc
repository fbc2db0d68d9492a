#include "decoders/components/bmp_chase.h"

namespace gr::bmpgmdd {

BmpChase::BmpChase(const DecoderKernels& kernels, const Bch& code, size_t count,
                   int crossing_length, int most_test_bits, const SearchTuning& tuning)
    : kernels_(kernels), code_(code), crossing_length_(crossing_length),
      tuning_(tuning), triage_pivots_{confidence_of_triage(code, false, tuning),
                                      confidence_of_triage(code, true, tuning)},
      list_(simd::padded(count) + simd::kBlock), batch_(std::make_unique<simd::Batch>()) {
    if (!has_lane_bdd(code)) {
        any_bdd_.emplace(kernels, code, count, bits_to_test(code, most_test_bits));
    }
}

size_t BmpChase::search_all(const simd::Pass& pass, const Bdd& bdd) {
    const size_t count = pass.differences.count();
    std::iota(list_.data(), list_.data() + count, 0);
    triaged_ = nullptr;
    return search(pass, bdd, count);
}

size_t BmpChase::triage_and_search(const simd::Pass& pass, const Bdd& bdd,
                                   const simd::Matrix& syndromes) {
    const uint8_t* const pivots = triage_pivots_[pass.has_messages ? 1 : 0].data();
    const size_t count =
        any_bdd_ ? any_bdd_->triage(pass, bdd, syndromes, pivots, list_.data())
                 : kernels_.triage(pass, *bdd.by_lane(), syndromes, pivots, list_.data());
    triaged_ = &syndromes;
    patterns_ = 0;
    return count > 0 ? search(pass, bdd, count) : 0;
}

// Triage corrects t - 1 errors, so it needs BDD only if t is at least 2.
size_t BmpChase::bdd_calls() const {
    size_t calls = patterns_;
    for (size_t i = 0; triaged_ != nullptr && code_.t() >= 2 && i < triaged_->columns(); ++i) {
        uint8_t syndrome = 0;
        for (size_t plane = 0; plane < triaged_->rows(); ++plane) {
            syndrome |= (*triaged_)[plane][i];
        }
        calls += syndrome != 0 ? 1 : 0;
    }
    return calls;
}

size_t BmpChase::search(simd::Pass pass, const Bdd& bdd, size_t count) {
    std::fill_n(&list_[count], 2 * simd::Batch::kMostBlocks, list_[count - 1]);
    pass.test_bits = bits_to_test(code_, pass.test_bits);
    patterns_ = count * pass.patterns();
    const simd::Confidence& confidence = confidence_for(pass.test_bits);
    simd::Batch& batch = *batch_;
    const size_t most = kernels_.begin_pass(pass, batch);
    size_t failures = 0;
    for (size_t first = 0; first < count; first += most) {
        batch.components = &list_[first];
        batch.count = std::min(most, count - first);
        kernels_.receive(pass, confidence, batch);
        if (any_bdd_) {
            any_bdd_->search(pass, bdd, batch);
        } else {
            kernels_.search(pass, *bdd.by_lane(), batch);
        }
        failures += kernels_.weigh(pass, confidence, batch);
    }
    return failures;
}

const simd::Confidence& BmpChase::confidence_for(int test_bits) {
    std::optional<simd::Confidence>& tables = confidences_[test_bits];
    return tables
               ? *tables
               : tables.emplace(confidence_of_search(code_, crossing_length_, test_bits, tuning_));
}

} // namespace gr::bmpgmdd
