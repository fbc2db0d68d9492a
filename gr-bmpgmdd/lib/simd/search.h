// How one batch of Chase's search is laid out. Every array has a lane for each component.
#pragma once

#include "simd/lists.h"
#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

constexpr int kMaxTestBits = 10;

// A candidate codeword: metric << kMaxTestBits | the test bits that it flips, with the weakest as
// bit 0. Its metric is the sum of the reliabilities over all its flips (Chase's analog weight). Of
// two candidates, the smaller is the better.
using Candidate = int32_t;
constexpr int kNoMetric = 8191;
constexpr Candidate kNoCandidate = kNoMetric << kMaxTestBits;
constexpr int metric_of(Candidate candidate) { return candidate >> kMaxTestBits; }

// What BDD's correction of a position adds to the metric: its reliability, which is odd, or one of
// these.
enum BitMetric : uint8_t {
    kNothingToAdd = 0, // no error
    kForbidden = 2,    // a failure, or a test bit: another pattern finds that word
    kWeakest = 4,      // the weakest bit of a halved search, which BDD may flip either way
};
using BitMetrics = uint8_t[padded(kPositions)];

// The likelihoods of the untested bits count in this unit.
constexpr int kLikelihoodUnit = 255;

struct Search {
    // Pattern i flips the test bits that are set in i. A halved search counts those from the second
    // weakest on, and flips the weakest along with each.
    size_t patterns() const { return size_t{1} << (halved ? test_bits - 1 : test_bits); }
    Ranked test_bit(int rank, size_t lane) const { return lists[ranked_index(lane, rank)]; }

    int test_bits;
    bool halved;
    int t;

    const uint16_t* components;
    size_t count; // of the lanes that are in use
    const Ranked* lists;
    int32_t flips_weakest[kRankBatch]; // 1 where pattern 0 does

    uint16_t* errors;      // BDD's answers, by pattern and lane
    uint8_t* bit_metrics;  // of the first t errors, by pattern, slot and lane
    Candidate* candidates; // by pattern and lane

    Candidate best[kRankBatch];
    Ranked best_errors[kMaxRanks / 2][kRankBatch]; // with their bit metrics
};

// An extrinsic value W, counted towards the decision, as the byte kNoExtrinsic + W / 4 in cell
// units. Halved, it is then a whole number of the cells' steps.
constexpr int kNoExtrinsic = 64;
constexpr uint8_t kNoCompetitor = 255;

// What a competing codeword says of one bit: the bit's index in a matrix << 8 | extrinsic byte.
using Extrinsic = uint32_t;

} // namespace gr::bmpgmdd::simd
