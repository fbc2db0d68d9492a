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

// The iteration of belief propagation cannot see the codewords near a decoded frame, and would give
// nearly all bits the largest extrinsic value. So a plausible frame skips the iteration, which is
// also several times as fast. All its bits get the value that this function returns, which depends
// on the code's distance. The value is 0 for a code whose frames all need the iteration.
uint8_t extrinsic_of_plausible_frames(const Code& code) {
    using namespace decoder_tuning;
    const std::vector<Bch> components = code.components();
    const auto correcting = std::count_if(components.begin(), components.end(),
                                          [](const Bch& component) { return component.t() > 0; });
    if (code.n() < kShortestFrameToSkip || correcting < 2) {
        return 0;
    }
    const int llr = std::max(kLeastPlausibleExtrinsic, code.distance() - kPlausibleExtrinsicMargin);
    return static_cast<uint8_t>(std::min(llr * cell::kStepsPerLlr, 2 * simd::kMostExtrinsic));
}

uint8_t limited(uint8_t extrinsic) {
    return static_cast<uint8_t>(std::clamp<int8_t>(static_cast<int8_t>(extrinsic),
                                                   -simd::kMostExtrinsic, simd::kMostExtrinsic));
}

} // namespace

Posteriors::Kind::Kind(const Code& code, const SideMap& map, size_t kind)
    : component(code.components()[kind]), cells(map.new_words(kind)),
      extrinsics(map.new_words(kind)), syndromes(component, cells.columns()),
      is_codeword(simd::padded(cells.columns())) {}

Posteriors::Posteriors(const DecoderKernels& kernels, const Code& code)
    : kernels_(kernels), code_(code), map_(SideMap::make(code)), cells_(simd::padded(code.n())),
      extrinsics_(cells_.size()), later_extrinsics_(cells_.size()),
      of_plausible_frames_(cells_.size(), extrinsic_of_plausible_frames(code)) {
    for (size_t kind = 0; kind < code.dimensions(); ++kind) {
        kinds_.emplace_back(code, *map_, kind);
    }
}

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
    for (size_t side = 0; side < map_->sides(); side += kinds_.size()) {
        Kind& words = load(side);
        words.extrinsics.fill(starting_weight(side, words));
        find_extrinsics(side, words, extrinsics_);
    }
    for (size_t kind = 1; kind < kinds_.size(); ++kind) {
        // The sum so far must fit the range of one extrinsic value again.
        if (kind > 1) {
            std::transform(extrinsics_.begin(), extrinsics_.end(), extrinsics_.begin(), limited);
        }
        std::fill(later_extrinsics_.begin(), later_extrinsics_.end(), 0);
        for (size_t side = kind; side < map_->sides(); side += kinds_.size()) {
            Kind& words = load(side);
            map_->gather(side, extrinsics_.data(), 0, words.extrinsics);
            find_extrinsics(side, words, later_extrinsics_);
        }
        std::transform(extrinsics_.data(), extrinsics_.data() + n, later_extrinsics_.data(),
                       extrinsics_.data(), std::plus<>());
    }
}

Posteriors::Kind& Posteriors::load(size_t side) {
    Kind& words = kinds_[side % kinds_.size()];
    map_->gather(side, cells_.data(), cell::kCertainZero, words.cells);
    const Syndrome* const syndromes = words.syndromes.of(kernels_, words.cells);
    std::transform(syndromes, syndromes + words.cells.columns(), words.is_codeword.begin(),
                   [](Syndrome syndrome) { return syndrome == 0 ? 1 : 0; });
    return words;
}

// Erased words read as codewords, so codewords count only if the input gives evidence for them.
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
    const Bch& component = words.component;
    kernels_.extrinsics({words.cells, words.is_codeword.data(), static_cast<size_t>(component.d()),
                         std::ldexp(1.0F, checks_beyond_parity(component))},
                        words.extrinsics);
    map_->scatter(side, words.extrinsics, frame.data());
}

} // namespace gr::bmpgmdd
