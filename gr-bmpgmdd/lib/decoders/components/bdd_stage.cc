#include "decoders/components/bdd_stage.h"

namespace gr::bmpgmdd {

BddStage::BddStage(const DecoderKernels& kernels, size_t most_components)
    : unsolved(most_components), failed(most_components),
      flips(most_components * (simd::kMaxRanks + Bch::kMaxRadius)), kernels_(kernels),
      syndromes_(most_components), errors_(simd::padded(most_components) * Bch::kMaxRadius) {}

void BddStage::find_unsolved(const Side& side) {
    unsolved.resize(kernels_.list_nonzero(side.syndromes.data(), side.count(), unsolved.data()));
    failed.clear();
    flips.clear();
    calls = 0;
}

void BddStage::run(const Side& side) {
    find_unsolved(side);
    const Syndrome* all = side.syndromes.data();
    std::transform(unsolved.begin(), unsolved.end(), syndromes_.begin(),
                   [=](uint16_t component) { return all[component]; });
    side.bdd->locate(syndromes_.data(), unsolved.size(), errors_.data());
    calls = unsolved.size();
    const simd::Verdicts verdicts =
        kernels_.read_answers(errors_.data(), error_slots(side.code.t()), unsolved.begin(),
                              unsolved.size(), failed.data(), flips.data());
    failed.resize(verdicts.failures);
    flips.resize(verdicts.flips);
}

} // namespace gr::bmpgmdd
