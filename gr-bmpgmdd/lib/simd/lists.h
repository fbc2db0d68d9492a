// How the lists of positions that the kernels read and write are laid out.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// Two positions past the end of any word, which stand in BDD's answers. Tables by position give
// them entries, so that decoders need no branch on how many errors there were.
constexpr uint16_t kNoError = 1024;
constexpr uint16_t kFailure = kNoError + 1;
constexpr size_t kPositions = kFailure + 1;

// The number of positions in each of BDD's answers.
constexpr int error_slots(int t) { return std::max(2, t); }

namespace simd {

// A bit among the least reliable of its component: reliability << 16 | position.
using Ranked = uint32_t;
constexpr uint16_t position_of(Ranked bit) { return static_cast<uint16_t>(bit); }
constexpr int reliability_of(Ranked bit) { return static_cast<int>(bit >> 16); }
constexpr size_t kMaxRanks = 15;

// The kernels work on this many components at a time, so their lists are interleaved.
constexpr size_t kRankBatch = 8;
constexpr size_t trial_index(size_t list, size_t trial, size_t trials) {
    return (list / kRankBatch * trials + trial) * kRankBatch + list % kRankBatch;
}
constexpr size_t ranked_index(size_t list, size_t rank) {
    return trial_index(list, rank, kMaxRanks);
}

// GMDD's trial 0 erases nothing. The last erases d - 1 bits, and each one before it two fewer. For
// a single parity check, that is Wagner's rule: flip the weakest bit.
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
    // The reliability of each of `errors`. Null measures by Hamming distance, and omits trial 0.
    const uint16_t* error_metrics;
};

struct Verdicts {
    size_t flips;
    size_t failures;
};

} // namespace simd
} // namespace gr::bmpgmdd
