#pragma once

#include "decoders/components/side.h"

namespace gr::bmpgmdd {

// The two stages of BMP-Chase that need BDD, for the codes that have no LaneBdd. The stages do the
// same as the kernels of the same names, but with any Bdd. Each step is a loop over the components
// of a batch.
class AnyBdd {
public:
    AnyBdd(const DecoderKernels& kernels, const Bch& code, size_t count, int most_test_bits);

    size_t triage(const simd::Pass& pass, const Bdd& bdd, const simd::Matrix& syndromes,
                  const uint8_t* pivot_by_errors, uint16_t* list);

    void search(const simd::Pass& pass, const Bdd& bdd, simd::Batch& batch);

private:
    // The components of a batch, between the steps of their search.
    struct Entries;

    void take_entries(const simd::Pass& pass, simd::Batch& batch, Entries& entries);
    void list_syndromes(const simd::Pass& pass, Entries& entries);
    template <class Radius>
    void sum_terms(const Entries& entries, Radius t, const uint16_t* errors, uint16_t* sums) const;
    void compare(const simd::Pass& pass, Entries& entries) const;
    void flip(const simd::Pass& pass, const Entries& entries, simd::Batch& batch) const;

    const DecoderKernels& kernels_;
    Bch code_;
    size_t slots_;
    std::vector<Syndrome> error_syndromes_;
    std::vector<Syndrome> syndromes_;
    std::vector<uint16_t> errors_;
    // For each position, and for kNoError and kFailure, this is the offset into a component's
    // reliabilities.
    std::array<uint16_t, kPositions> offsets_{};
};

} // namespace gr::bmpgmdd
