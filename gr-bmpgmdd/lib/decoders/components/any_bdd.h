#pragma once

#include "decoders/components/side.h"

namespace gr::bmpgmdd {

// The two stages of BMP-Chase that need BDD, for the codes that have no LaneBdd. They do what the
// kernels of the same names do, a component at a time.
class AnyBdd {
public:
    AnyBdd(const DecoderKernels& kernels, const Bch& code, size_t count);

    size_t triage(const simd::Pass& pass, const Bdd& bdd, const simd::Matrix& syndromes,
                  const uint8_t* pivot_by_errors, uint16_t* list);

    void search(const simd::Pass& pass, const Bdd& bdd, simd::Batch& batch);

private:
    // A component of a batch, between the steps of its search.
    struct Component {
        uint8_t* reliabilities;
        uint16_t tested[simd::kMaxTestBits];
        uint16_t costs[simd::kMaxTestBits];
        size_t in_first; // 1 if pattern 0 flips the weakest bit
    };

    Component begin(const simd::Pass& pass, simd::Batch& batch, size_t entry,
                    Syndrome* syndromes) const;
    template <class Radius>
    std::pair<uint32_t, uint32_t> best_two(const simd::Pass& pass, const Component& component,
                                           Radius t, const uint16_t* errors) const;
    void flip(const simd::Pass& pass, size_t number, const Component& component, size_t pattern,
              const uint16_t* errors) const;

    const DecoderKernels& kernels_;
    Bch code_;
    size_t slots_;
    std::vector<Syndrome> error_syndromes_;
    std::vector<Syndrome> syndromes_;
    std::vector<uint16_t> errors_;
    // For each position and each of BDD's other answers, its place among a component's
    // reliabilities.
    std::array<uint16_t, kPositions> offsets_{};
};

} // namespace gr::bmpgmdd
