// The data layout of Chase's search. The search works on a *strip* of 32 neighbouring components,
// with one component in each lane. Each position is then a vector, and nothing is ever summed or
// sorted across the lanes.
#pragma once

#include "simd/chase.h"
#include "simd/lists.h"
#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

constexpr int kStripBits = 5;
constexpr size_t kStrip = size_t{1} << kStripBits;
template <class T> using PerLane = T[kStrip];

// The loops over single lanes are unrolled by this factor, and stop after the lanes in use.
constexpr size_t kLaneRun = 8;

// An *offset* identifies a bit of a strip, as position * kStrip + lane.
using Offset = uint16_t;

// The state of the candidate that one test pattern produces. A flag is 0 or all ones.
struct Candidates {
    PerLane<uint8_t> metric;        // initially only the metric of BDD's errors
    PerLane<uint8_t> is_void;       // a flag: BDD failed, or it corrected a test bit
    PerLane<uint8_t> flips_weakest; // a flag, for a halved search
    PerLane<uint8_t> pattern_metric;
};

// In a search by position (see by_position-inl.h), the candidate whose only error outside the test
// bits is at a given position.
struct ByPosition {
    static constexpr int kMostFieldBits = 6;
    static constexpr int kMostTestBits = 5;

    PerLane<uint8_t> metric;
    PerLane<uint8_t> tests;
};

struct alignas(kBlock) Search {
    // Pattern i flips the test bits that are set in i. A *halved* search, for a code that checks
    // parity, numbers the test bits from the second weakest, and flips the weakest bit if the
    // parity requires it.
    int first_free_bit() const { return halved ? 1 : 0; }
    size_t patterns() const { return size_t{1} << (test_bits - first_free_bit()); }
    size_t lanes() const { return padded(count, kLaneRun); }

    // The input: |mu| by position, and the syndromes of the hard decisions. kNoError's row stays
    // zero.
    PerLane<uint8_t> reliabilities[kPositions];
    PerLane<uint64_t> syndromes;

    // The test bits, weakest first.
    PerLane<Offset> tested[kMaxTestBits];
    PerLane<uint8_t> test_reliabilities[kMaxTestBits];

    // The metric of the best candidate, and the test bits that it flips.
    PerLane<uint8_t> best;
    PerLane<uint16_t> best_tests;

    // The bits that the best candidate flips: one entry for each test bit, and then BDD's errors.
    // An unused entry has kNoError's offset.
    PerLane<Offset> flips[kMaxTestBits + kMaxRanks / 2];

    // The entry after the last position is the candidate with no error outside the test bits.
    ByPosition by_position[(1 << ByPosition::kMostFieldBits) + 1];

    // By pattern.
    Candidates* candidates;

    // By pattern and slot: the errors that BDD found outside the test bits, or kNoError's offset.
    PerLane<Offset>* errors;

    size_t length;
    size_t count; // of the lanes in use
    int t;
    int parity_bit; // of a syndrome
    int test_bits;
    bool halved;
    bool is_by_position;
};

// The storage for a component's packed bits is a multiple of kWordRun words of kWordBits bits.
constexpr size_t kWordBits = 32;
constexpr size_t kWordRun = 8;

// The destination of a strip's hard decisions. They are packed, and are stored as differences from
// the channel's decisions. Bit j of the component in lane i is bit j % 32 of
// words[j / 32 * pitch + i].
struct PackedStrip {
    uint32_t* words;
    size_t pitch;
    // These fields turn the differences into syndromes. They are the tables of `map_columns`, and
    // the syndromes of the channel's decisions.
    const uint8_t* tables;
    size_t planes;
    const uint64_t* channel_syndromes;
};

// The soft values of turbo product decoding are in steps, and are positive if they support the
// channel's decision.
constexpr int kMaxSoftValue = 64;

// With this limit, the sum of a three-dimensional code's message and another message or a soft
// value fits a byte.
constexpr int kMaxMessage = 63;

// A bit's *margin* is the metric of its best competing codeword, minus the best candidate's metric.
struct alignas(kBlock) Margins {
    static constexpr uint8_t kMost = 126;
    static constexpr uint8_t kNoCompetitor = 127;
    static constexpr uint8_t kFlipped = 128; // is added where the best candidate flips the bit

    PerLane<uint8_t> by_position[kPositions];
};

} // namespace gr::bmpgmdd::simd
