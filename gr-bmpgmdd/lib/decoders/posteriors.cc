#include "decoders/posteriors.h"

#include "decoders/plausibility.h"
#include "decoders/tuning.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

static_assert(simd::kMostDistance >= 2 * Bch::kMaxRadius + 2);

// Returns the number of parity checks, without the overall parity check if the code has one.
int checks_beyond_parity(const Bch& code) {
    return code.n() - code.k() - (code.checks_parity() ? 1 : 0);
}

// The iteration cannot see the codewords near a decoded frame, and would give nearly all its bits
// the largest extrinsic value. So a plausible frame skips it, which is also several times as fast,
// and all its bits get a value that depends on the code's distance. The function returns 0 for a
// code whose frames all need the iteration.
uint8_t extrinsic_of_plausible_frames(const Code& code) {
    using namespace decoder_tuning;
    if (code.n() < kShortestFrameToSkip || code.rows().t() == 0 || code.columns().t() == 0) {
        return 0;
    }
    const int distance = code.rows().d() * code.columns().d();
    const int llr = std::max(kLeastPlausibleExtrinsic, distance - kPlausibleExtrinsicMargin);
    return static_cast<uint8_t>(std::min(llr * cell::kStepsPerLlr, 2 * simd::kMostExtrinsic));
}

} // namespace

Posteriors::Kind::Kind(const Code& code, const SideMap& map, size_t kind)
    : cells(map.new_words(kind)), extrinsics(map.new_words(kind)),
      syndromes(component_of_side(code, kind), cells.columns()),
      is_codeword(simd::padded(cells.columns())) {}

Posteriors::Posteriors(const DecoderKernels& kernels, const Code& code)
    : kernels_(kernels), code_(code),
      map_(SideMap::make(code)), kinds_{{code, *map_, 0}, {code, *map_, 1}},
      cells_(simd::padded(code.n())), extrinsics_(cells_.size()), odd_extrinsics_(cells_.size()),
      of_plausible_frames_(cells_.size(), extrinsic_of_plausible_frames(code)) {}

void Posteriors::write(const SoftFrame& soft, const uint8_t* decisions, const FrameReport& report,
                       uint8_t* codeword, float* posterior) {
    const size_t n = code_.n();
    const bool skips = report.plausible && of_plausible_frames_.front() > 0;
    if (!skips) {
        propagate(soft, decisions);
    }
    if (soft.scrambling != nullptr) {
        scrambled_.resize(cells_.size());
        std::transform(decisions, decisions + n, soft.scrambling, scrambled_.begin(),
                       std::bit_xor<>());
        decisions = scrambled_.data();
    }
    kernels_.copy_bits(decisions, 0, 1, n, codeword, 0);
    const uint8_t* const extrinsics = skips ? of_plausible_frames_.data() : extrinsics_.data();
    soft.values.visit([&](const auto* values) {
        kernels_.input(values).posteriors(values, n, soft.quantising, decisions,
                                          reinterpret_cast<const int8_t*>(extrinsics), posterior);
    });
}

void Posteriors::propagate(const SoftFrame& soft, const uint8_t* decisions) {
    const size_t n = code_.n();
    soft.quantise(kernels_, 0, {cells_.data(), 1, n, 0});
    std::transform(cells_.data(), cells_.data() + n, decisions, cells_.data(), cell::decided);

    // Some bits, such as the last ones of a staircase, lie in only one side. So both arrays must
    // start at zero.
    std::fill(extrinsics_.begin(), extrinsics_.end(), 0);
    std::fill(odd_extrinsics_.begin(), odd_extrinsics_.end(), 0);
    for (size_t side = 0; side < map_->sides(); side += SideMap::kKinds) {
        Kind& words = load(side);
        words.extrinsics.fill(starting_weight(side, words));
        find_extrinsics(side, words, extrinsics_);
    }
    for (size_t side = 1; side < map_->sides(); side += SideMap::kKinds) {
        Kind& words = load(side);
        map_->gather(side, extrinsics_.data(), 0, words.extrinsics);
        find_extrinsics(side, words, odd_extrinsics_);
    }
    std::transform(extrinsics_.data(), extrinsics_.data() + n, odd_extrinsics_.data(),
                   extrinsics_.data(), std::plus<>());
}

Posteriors::Kind& Posteriors::load(size_t side) {
    Kind& words = kinds_[side % SideMap::kKinds];
    map_->gather(side, cells_.data(), cell::kCertainZero, words.cells);
    const Syndrome* const syndromes = words.syndromes.of(kernels_, words.cells);
    std::transform(syndromes, syndromes + words.cells.columns(), words.is_codeword.begin(),
                   [](Syndrome syndrome) { return syndrome == 0 ? 1 : 0; });
    return words;
}

// Erased words read as codewords, so codewords count only if the input is evidence for them.
uint8_t Posteriors::starting_weight(size_t side, Kind& words) const {
    const simd::Rows cells = words.cells.view();
    const auto codewords = std::count(words.is_codeword.begin(), words.is_codeword.end(), 1);
    const double share = static_cast<double>(codewords) / static_cast<double>(cells.length);
    const double llr =
        decoder_tuning::kStartingWeightPerCheck * checks_beyond_parity(code_.columns()) * share;
    const auto weight = static_cast<uint8_t>(std::lround(llr * cell::kStepsPerLlr));
    const bool has_evidence =
        weight > 0 && evidence(kernels_, cells, map_->redundancy(side)) >= kPlausibleEvidence;
    return has_evidence ? weight : 0;
}

void Posteriors::find_extrinsics(size_t side, Kind& words, std::vector<uint8_t>& frame) {
    const Bch& component = component_of_side(code_, side);
    kernels_.extrinsics({words.cells, words.is_codeword.data(), static_cast<size_t>(component.d()),
                         std::ldexp(1.0F, checks_beyond_parity(component))},
                        words.extrinsics);
    map_->scatter(side, words.extrinsics, frame.data());
}

} // namespace gr::bmpgmdd
