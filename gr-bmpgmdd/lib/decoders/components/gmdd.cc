#include "decoders/components/gmdd.h"

namespace gr::bmpgmdd {

Gmdd::Gmdd(const DecoderKernels& kernels, size_t most_components)
    : HardDecoder(kernels, most_components), kernels_(kernels),
      lists_(simd::padded(most_components) * simd::kMaxRanks),
      syndromes_(simd::padded(most_components) * (Bch::kMaxRadius + 1)),
      errors_(syndromes_.size() * Bch::kMaxRadius), error_metrics_(errors_.size()) {}

void Gmdd::by_hamming_distance(const Side& side) {
    // No other codeword is as near as the codeword that BDD finds, so only BDD's failures need
    // trials.
    stage.run(side);
    run_trials(side, stage.failed, 1);
    judge(side, nullptr);
}

void Gmdd::by_generalized_distance(const Side& side) {
    stage.find_unsolved(side);
    stage.failed = stage.unsolved;
    run_trials(side, stage.failed, 0);
    look_up_metrics(side, stage.failed);
    judge(side, error_metrics_.data());
}

void Gmdd::run_trials(const Side& side, Components& components, int first_trial) {
    const size_t count = components.fill_batch();
    kernels_.weakest(side.cells, side.incoming, components.begin(), count, side.code.d() - 1,
                     lists_.data());
    const size_t trials = simd::trial_count(side.code.d()) - first_trial;
    with_distance(side.code.d(), [&](auto d) {
        const Syndrome* error_syndromes = side.error_syndromes.data();
        for (size_t i = 0; i < count; ++i) {
            const simd::Ranked* list = &lists_[simd::ranked_index(i, 0)];
            Syndrome* out = &syndromes_[simd::trial_index(i, 0, trials)];
            Syndrome syndrome = side.syndromes[components[i]];
            *out = syndrome;
            int rank = 0;
            for (int trial = 1; trial < simd::trial_count(d); ++trial) {
                for (; rank < simd::erasures(d, trial); ++rank) {
                    syndrome ^= error_syndromes[simd::position_of(list[rank * simd::kRankBatch])];
                }
                out[(trial - first_trial) * simd::kRankBatch] = syndrome;
            }
        }
    });
    side.bdd->locate(syndromes_.data(), count * trials, errors_.data());
    stage.calls += components.size() * trials;
}

void Gmdd::look_up_metrics(const Side& side, const Components& components) {
    const simd::Incoming pivots = side.incoming;
    const size_t trials = simd::trial_count(side.code.d());
    const size_t slots = error_slots(side.code.t());
    const uint16_t last = side.code.n() - 1; // stands in for kNoError, whose metric is not used
    for (size_t i = 0; i < components.size(); ++i) {
        const uint8_t* cells = side.cells[components[i]];
        for (size_t trial = 0; trial < trials; ++trial) {
            const size_t first = simd::trial_index(i, trial, trials) * slots;
            for (size_t at = first; at < first + slots; ++at) {
                const uint16_t position = std::min(errors_[at], last);
                error_metrics_[at] =
                    cell::reliability(cells[position], pivots.at(components[i], position));
            }
        }
    }
}

void Gmdd::judge(const Side& side, const uint16_t* error_metrics) {
    const simd::Trials trials{stage.failed.size(), side.code.d(), lists_.data(), errors_.data(),
                              error_metrics};
    const simd::Verdicts verdicts =
        kernels_.judge_trials(trials, stage.failed.data(), stage.flips.data() + stage.flips.size());
    stage.failed.resize(verdicts.failures);
    stage.flips.resize(stage.flips.size() + verdicts.flips);
}

} // namespace gr::bmpgmdd
