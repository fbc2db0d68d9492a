// The data that the stages of BMP-Chase's search pass to each other.
//
// The search accepts any list of a side's components, and processes a *batch* at a time. Soft
// values are handled *by block*: each 16-byte block of a vector holds a run of 16 positions of one
// component. A component's reliabilities are then a table that byte shuffles can read. The algebra
// is done *by lane*: each byte of a vector belongs to a different component. Only a few bytes per
// component pass from one form to the other.
//
// The lanes beyond a batch's count hold arbitrary bytes. No step mixes components, and the results
// of those lanes are never used.
//
// `kBlock` is the size of the widest vector, 64 bytes. It is unrelated to these 16-byte blocks.
#pragma once

#include "simd/chase.h"
#include "simd/incoming.h"
#include "simd/lane_bdd.h"
#include "simd/lists.h"
#include "simd/lookahead.h"
#include "simd/packed/words.h"

namespace gr::bmpgmdd::simd {

// The ranking and the test bits limit a reliability to this many steps.
constexpr int kMostReliability = 63;

// One half-iteration on a side.
struct Pass {
    // In a code that checks parity, the weakest bit is set by the parity, and not by the pattern.
    int first_free_bit() const { return checks_parity ? 1 : 0; }
    size_t patterns() const { return size_t{1} << (test_bits - first_free_bit()); }

    const Matrix& cells;
    const uint64_t* cell_syndromes; // of the decisions in the cells

    // These bits mark where the decisions differ from those in the cells. They are the crossing
    // side's on input, and this side's on output. With permuted weights, the input must be all
    // zeros.
    Words& differences;
    const SyndromeMap& syndrome_map;

    // The weights of the crossing components, and of this side's. See cell::pivot.
    Incoming incoming;
    uint8_t* pivots;

    bool has_messages; // if not, all incoming weights and differences are zero
    bool checks_parity;
    int test_bits;
    KnownPositions known;
};

// Tables that turn the metrics of a component's search into its outgoing weight. `kBias` is added
// to the metrics, so that none is negative.
struct Confidence {
    static constexpr int kBias = 16;
    static constexpr size_t kLeads = 128;

    // The likelihood of an error, exp(-reliability), indexed by half the reliability.
    ShortTable likelihood;

    // The *unseen* codewords are those that the search cannot reach. Their combined metric is the
    // sum of one entry from each of the next two tables, minus an entry of `unseen_by_test_bit` for
    // each test bit.
    ByteTable unseen_by_untested_likelihood;
    ByteTable unseen_by_last_test_bit;
    ShortTable unseen_by_test_bit;

    // The correction term of the Jacobian logarithm, indexed by the difference of two metrics.
    ShortTable nearness;

    // The outgoing pivot, indexed by the best candidate's lead in metric over all competing
    // candidates.
    ByteTable pivot_by_lead;
};

struct alignas(kBlock) Batch {
    using Lanes = uint8_t[kBlock];
    static constexpr size_t kMostBlocks = kBlock / kRun;

    // The components are assigned to the blocks in rotation, so that a short list fills few
    // vectors.
    static constexpr size_t lane_of(size_t entry, size_t block_bits) {
        return (entry & ((1U << block_bits) - 1)) * kRun + (entry >> block_bits);
    }
    size_t lane_of(size_t entry) const { return lane_of(entry, block_bits); }

    // Returns a component's table, which has the reliability of each position at `offset_of`,
    // followed by a spare run. Each reliability has 128 added.
    uint8_t* reliabilities_of(size_t entry) {
        const size_t lane = lane_of(entry);
        return reliabilities + lane % kRun * table_size() + lane / kRun * kRun;
    }
    size_t offset_of(size_t position) const {
        return (position / kRun * kRun << block_bits) + position % kRun;
    }
    size_t table_size() const { return offset_of((runs + 1) * kRun); }

    // The syndromes of the differences between the hard decisions and the cells, by plane.
    Lanes syndromes[kMaxPlanes];

    // The test bits, weakest first: the two bytes of their positions, and their reliabilities.
    Lanes tested[kMaxTestBits];
    Lanes tested_high[kMaxTestBits];
    Lanes costs[kMaxTestBits];

    // The summed likelihoods of an error in the bits that were considered for testing, and
    // are not tested.
    Lanes untested_likelihood;

    // The metrics of the two best candidates, or kNoCandidate.
    Lanes best;
    Lanes second;

    // Each run has two vectors: the messages if the crossing components uphold the cells'
    // decisions, and the messages if they oppose them. receive-inl.h explains the values.
    uint8_t messages[2 * kMostBlocks * kMaxLength];

    uint8_t reliabilities[kBlock * (kMaxLength + kRun)];

    Lookahead* lookahead;
    const uint16_t* components; // padded with the last entry for two vectors of blocks
    size_t count;
    size_t block_bits; // a vector of this target has 2^block_bits blocks
    size_t runs;       // for each component
};

} // namespace gr::bmpgmdd::simd
