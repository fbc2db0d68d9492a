// The layout of the lists of positions that the kernels read and write.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// BDD's answers use these two special positions, which lie past the end of any word. Tables that
// are indexed by position have entries for both, so decoders need no branch on the number of
// errors.
constexpr uint16_t kNoError = 1024;
constexpr uint16_t kFailure = kNoError + 1;
constexpr size_t kPositions = kFailure + 1;

// Returns the number of *slots*, or positions, in each of BDD's answers.
constexpr int error_slots(int t) { return std::max(2, t); }

namespace simd {

// One of the least reliable bits of a component, stored as reliability << 16 | position.
using Ranked = uint32_t;
constexpr uint16_t position_of(Ranked bit) { return static_cast<uint16_t>(bit); }
constexpr size_t kMaxRanks = 15;

// The kernels work on this many components at a time, so their lists are interleaved.
constexpr size_t kRankBatch = 8;
constexpr size_t trial_index(size_t list, size_t trial, size_t trials) {
    return (list / kRankBatch * trials + trial) * kRankBatch + list % kRankBatch;
}
constexpr size_t ranked_index(size_t list, size_t rank) {
    return trial_index(list, rank, kMaxRanks);
}

// GMDD's trial 0 erases nothing. The last trial erases d - 1 bits, and each earlier trial erases
// two bits fewer. For a single parity check, this is Wagner's rule: flip the weakest bit.
constexpr int trial_count(int d) { return std::max(2, (d + 1) / 2); }
constexpr int erasures(int d, int trial) {
    return trial == 0 ? 0 : std::min(2 * trial + 1 - d % 2, d - 1);
}

// BDD's answers for `count` components, each with the erased bits of every trial flipped.
struct Trials {
    size_t count;
    int distance;
    const Ranked* lists;
    const uint16_t* errors; // by `trial_index`
    // The reliability of each entry of `errors`. If this is null, the metric is the Hamming
    // distance, and trial 0 is omitted.
    const uint16_t* error_metrics;
};

// The numbers of bit flips and of failed components that a kernel has listed.
struct Verdicts {
    size_t flips;
    size_t failures;
};

} // namespace simd
} // namespace gr::bmpgmdd
