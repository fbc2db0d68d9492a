#include "decoders/bdd_pass.h"

namespace gr::bmpgmdd {

BddPass::BddPass(size_t most_components)
    : unsolved(most_components), failed(most_components),
      flips(most_components * (simd::kMaxRanks + Bch::kMaxRadius)), syndromes_(most_components),
      errors_(most_components * Bch::kMaxRadius) {}

void BddPass::find_unsolved(const Side& side) {
    const Syndrome* syndromes = side.syndromes.data();
    uint16_t* components = unsolved.data();
    Syndrome* kept = syndromes_.data();
    size_t found = 0;
    for (size_t component = 0, count = side.count(); component < count; ++component) {
        components[found] = component;
        kept[found] = syndromes[component];
        found += static_cast<size_t>(syndromes[component] != 0);
    }
    unsolved.resize(found);
    failed.clear();
    flips.clear();
}

void BddPass::run(const Side& side) {
    find_unsolved(side);
    side.bdd->locate(syndromes_.data(), unsolved.size(), errors_.data());
    with_distance(side.code.d(), [&](auto d) {
        Components::Writer failures(failed);
        Places::Writer corrections(flips);
        const uint16_t* errors = errors_.data();
        for (const uint16_t component : unsolved) {
            failures.add_if(*errors == kFailure, component);
            for (int slot = 0; slot < error_slots((d - 1) / 2); ++slot, ++errors) {
                corrections.add_if(*errors < kNoError, {component, *errors});
            }
        }
    });
}

} // namespace gr::bmpgmdd
