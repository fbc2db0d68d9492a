#include "decoders/components/chase.h"

namespace gr::bmpgmdd {

using simd::aligned_array;
using simd::PerLane;

Chase::Chase(const DecoderKernels& kernels, int test_bits, int largest_radius)
    : kernels_(kernels), test_bits_(test_bits), search_(std::make_unique<simd::Search>()),
      margins_(std::make_unique<simd::Margins>()) {
    std::memset(margins_->by_position, simd::Margins::kNoCompetitor, sizeof margins_->by_position);
    const size_t patterns = size_t{1} << test_bits;
    const size_t errors = patterns * error_slots(largest_radius);
    candidates_ = aligned_array<simd::Candidates>(patterns);
    errors_ = aligned_array<PerLane<simd::Offset>>(errors);
    syndromes_ = aligned_array<Syndrome>(patterns * simd::kStrip);
    answers_ = aligned_array<uint16_t>(errors * simd::kStrip);
    search_->candidates = candidates_.get();
    search_->errors = errors_.get();
}

simd::Search& Chase::begin(const Component& component, size_t words) {
    simd::Search& search = *search_;
    search.parity_bit = component.code.syndrome_bits() - 1;
    search.length = component.code.n();
    search.count = std::min(simd::kStrip, words);
    search.t = component.code.t();
    search.test_bits = bits_to_test(component.code, test_bits_);
    search.halved = component.code.checks_parity();
    search.is_by_position = search.t == 1 &&
                            component.code.field().m() <= simd::ByPosition::kMostFieldBits &&
                            search.test_bits <= simd::ByPosition::kMostTestBits;
    return search;
}

void Chase::search(const Component& component) {
    simd::Search& search = *search_;
    kernels_.choose_test_bits(search);
    const simd::LaneBdd* const lane_bdd = component.bdd->by_lane();
    if (search.is_by_position) {
        kernels_.search_by_position(search, *lane_bdd, component.error_syndromes.data(),
                                    component.bdd->known());
        return;
    }
    if (lane_bdd != nullptr) {
        kernels_.locate_errors(search, *lane_bdd, component.bdd->known());
    } else {
        kernels_.list_syndromes(search, component.error_syndromes.data(), syndromes_.get());
        component.bdd->locate(syndromes_.get(), search.patterns() * search.lanes(), answers_.get());
        kernels_.take_errors(search, answers_.get());
    }
    kernels_.judge_candidates(search);
}

} // namespace gr::bmpgmdd
