// These kernels work on a frame's cells (see cell.h). They cover the frame's input and output, and
// the stages of BDD and GMDD, which work on lists of components.
#pragma once

#include "simd/cell.h"
#include "simd/corrections.h"
#include "simd/incoming.h"
#include "simd/lists.h"
#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

// A soft value's equivocation, which is the entropy of its bit, is approximated by a *ramp*. The
// ramp is 0 at and above some level, and 1 from this many octaves below that level downwards. In
// between, it is linear in the logarithm of the magnitude.
constexpr double kRampOctaves = 2.5;

// The magnitudes in a sample of a frame's soft values. Each figure is accurate to a few percent,
// and is 0 if all the values are erasures.
struct Magnitudes {
    double ramp_level; // at which the values have the requested mean equivocation
    double lower_quartile;
    double upper_quartile;
};

// A soft value becomes a cell with the LLR `scale * value`. A magnitude above `limit` is replaced
// by `substitute`. `limit` and `substitute` are in eighths of an LLR.
struct Quantising {
    float scale = 1;
    int limit = cell::kMaxLevel;
    int substitute = cell::kMaxLevel;
};

// An extrinsic value is a signed byte in steps of 1/4 LLR, and is positive if it supports the
// decision. With this limit, the sum of two extrinsic values fits a byte.
constexpr int kMostExtrinsic = 63;
constexpr size_t kMostDistance = 16;

// A posterior LLR has the sign of its decision, and at least this magnitude.
constexpr float kLeastPosterior = 1.0F / 64;

// The decoded words of a side, with one word in each column.
struct DecidedWords {
    const Matrix& cells;
    const uint8_t* is_codeword; // a 0 or a 1 for each column of a padded row
    size_t distance;
    float patterns_per_codeword; // among the patterns of at least `distance` flips
};

template <class Soft> struct InputKernels {
    // Measures the magnitudes. Zero and NaN are erasures, which the quartiles exclude. An erasure
    // has an equivocation of 1, but the target for the other values never falls below a third of
    // `mean_equivocation`.
    Magnitudes (*magnitudes)(const Soft* values, size_t count, double mean_equivocation);

    // Turns a frame into cells. Zero and NaN become a 0 of the lowest reliability. `inversions` is
    // null, or has a 1 for each value whose decision is to be inverted. Rows of fewer than 16 cells
    // are padded to 16.
    void (*quantise)(const Soft* values, const Quantising& how, const uint8_t* inversions,
                     Rows cells);

    // Scales the values to unrounded LLRs as `how` specifies, and adds the extrinsic values. The
    // results have the polarity of the input. `decisions` and `extrinsics` must be padded.
    void (*posteriors)(const Soft* values, size_t count, const Quantising& how,
                       const uint8_t* decisions, const int8_t* extrinsics, float* llrs);
};

struct CellKernels {
    InputKernels<float> floats;
    InputKernels<int8_t> bytes;
    const InputKernels<float>& input(const float* /*values*/) const { return floats; }
    const InputKernels<int8_t>& input(const int8_t* /*values*/) const { return bytes; }

    // Writes the decisions of the top left `rows` by `columns` cells, one bit in each byte. It also
    // counts the decisions of the whole matrix that differ from the channel's.
    void (*read_decisions)(Rows cells, size_t rows, size_t columns, uint8_t* bits,
                           Corrections& corrections);

    // Lists the indices of the non-zero words, and returns their number. It reads complete batches
    // of kRankBatch entries, and may write complete batches.
    size_t (*list_nonzero)(const uint64_t* words, size_t count, uint16_t* indices);

    // Turns BDD's answers for the listed components into their flips, and a list of the failures.
    Verdicts (*read_answers)(const uint16_t* errors, int slots, const uint16_t* components,
                             size_t count, uint16_t* failed, cell::Place* flips);

    // Writes the `ranks` least reliable bits of each listed row, in order, at `ranked_index`.
    // `count` must be a multiple of kRankBatch.
    void (*weakest)(const Matrix& cells, Incoming pivots, const uint16_t* rows, size_t count,
                    size_t ranks, Ranked* lists);

    // Picks each component's nearest candidate and writes its flips. The components with no
    // candidate are moved to the front of `components`.
    Verdicts (*judge_trials)(const Trials& trials, uint16_t* components, cell::Place* flips);

    // Lists the *overruled* cells of the listed rows, in which the channel's LLR outweighs the
    // decision, and returns their number. There is one pivot for each row.
    size_t (*overruled)(const Matrix& cells, const uint8_t* pivots, const uint16_t* rows,
                        size_t count, cell::Place* places);

    // Does the same as `overruled`, with a pivot for each position of a padded row.
    size_t (*overruled_by_position)(const Matrix& cells, Incoming pivots, const uint16_t* rows,
                                    size_t count, cell::Place* places);

    // Lists the set bits in `count` marks, and clears them. A *mark* is eight bytes of a packed
    // word (see packed/words.h), and `firsts` has the place of each mark's lowest bit. The marks
    // must be padded with zeros to a multiple of kRankBatch.
    size_t (*list_packed)(uint64_t* marks, const cell::Place* firsts, size_t count,
                          cell::Place* places);

    // Returns the sum of -log2 P(decision) over the cells, given only the channel's values. Each
    // |L| is multiplied by 8 / 2^shift, rounded down to a multiple of 1/2, and limited to 7.5.
    double (*surprisal)(Rows cells, int shift);

    // Replaces the words' incoming extrinsic values with their outgoing extrinsic values.
    void (*extrinsics)(const DecidedWords& words, Matrix& values);
};

const CellKernels& cell_kernels();

} // namespace gr::bmpgmdd::simd
