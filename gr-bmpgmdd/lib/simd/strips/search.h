// How Chase's search is laid out. It works on a strip of neighbouring components, one in each lane,
// so a position is a vector and nothing is ever summed or sorted across one.
#pragma once

#include "simd/chase.h"
#include "simd/lists.h"
#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

constexpr int kStripBits = 5;
constexpr size_t kStrip = size_t{1} << kStripBits;
template <class T> using PerLane = T[kStrip];

// The loops that take a lane at a time are unrolled this far, and stop after the lanes in use.
constexpr size_t kLaneRun = 8;

// A bit of a strip: position * kStrip + lane.
using Offset = uint16_t;

// What the search knows of the candidate that one pattern of flips gives. A flag is 0 or all ones.
struct Candidates {
    PerLane<uint8_t> metric;        // at first only that of BDD's errors
    PerLane<uint8_t> is_void;       // a flag: BDD failed, or it corrected a test bit
    PerLane<uint8_t> flips_weakest; // a flag, for a halved search
    PerLane<uint8_t> pattern_metric;
};

// In a search by position, the candidate whose one error outside the test bits is there.
struct ByPosition {
    static constexpr int kMostFieldBits = 6;
    static constexpr int kMostTestBits = 5;

    PerLane<uint8_t> metric;
    PerLane<uint8_t> tests;
};

struct alignas(kBlock) Search {
    // Pattern i flips the test bits that are set in i. A halved search counts those from the second
    // weakest on, and flips the weakest if the parity asks for it.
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

    // All that it flips, or kNoError's offset: one for each test bit, then those of BDD.
    PerLane<Offset> flips[kMaxTestBits + kMaxRanks / 2];

    // The one after the last position has no such error.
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

// A component's packed bits have room for a whole number of runs of words.
constexpr size_t kWordBits = 32;
constexpr size_t kWordRun = 8;

// Where the hard decisions of a strip go. They are packed, and are kept as differences from the
// channel's: bit j of the component in lane i is bit j % 32 of words[j / 32 * pitch + i].
struct PackedStrip {
    uint32_t* words;
    size_t pitch;
    // From the differences to the syndromes: `map_columns`'s tables, and the channel's syndromes.
    const uint8_t* tables;
    size_t planes;
    const uint64_t* channel_syndromes;
};

// The soft values of turbo product decoding count steps towards the channel's decision.
constexpr int kMaxSoftValue = 64;

// A message of a three-dimensional code can be added to another one, or to a soft value, in a byte.
constexpr int kMaxMessage = 63;

// By how much the best competing codeword of each bit is worse than the best candidate.
struct alignas(kBlock) Margins {
    static constexpr uint8_t kMost = 126;
    static constexpr uint8_t kNoCompetitor = 127;
    static constexpr uint8_t kFlipped = 128; // is added where the best candidate flips the bit

    PerLane<uint8_t> by_position[kPositions];
};

} // namespace gr::bmpgmdd::simd
