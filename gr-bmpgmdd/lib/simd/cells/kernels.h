// The kernels on a frame's cells: its input, its output, and the stages of BDD and GMDD, which work
// on lists of components.
#pragma once

#include "simd/cell.h"
#include "simd/corrections.h"
#include "simd/incoming.h"
#include "simd/lists.h"
#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

// A ramp stands in for a soft value's equivocation, which is the entropy of its bit. It is 0 at and
// above some level, 1 from this many octaves below that, and straight in the logarithm between.
constexpr double kRampOctaves = 2.5;

// The magnitudes in a sample of a frame's soft values. Each figure is exact to a few percent, and
// is 0 if there is nothing but erasures.
struct Magnitudes {
    double ramp_level; // at which the values have the mean equivocation that was asked for
    double lower_quartile;
    double upper_quartile;
};

// A soft value becomes a cell of the LLR `scale * value`. A magnitude above `limit` is replaced by
// `substitute`. Both count eighths of an LLR.
struct Quantising {
    float scale = 1;
    int limit = cell::kMaxLevel;
    int substitute = cell::kMaxLevel;
};

// An extrinsic value is a signed byte that counts a cell's steps, and is positive if it supports
// the decision. The limit lets two of them be added.
constexpr int kMostExtrinsic = 63;
constexpr size_t kMostDistance = 16;

// A posterior LLR has the sign of its decision, and at least this magnitude.
constexpr float kLeastPosterior = 1.0F / 64;

// The words of a side after decoding, with one in each column.
struct DecidedWords {
    const Matrix& cells;
    const uint8_t* is_codeword; // a 0 or a 1 for each column of a padded row
    size_t distance;
    float patterns_per_codeword; // among the patterns of at least `distance` flips
};

template <class Soft> struct InputKernels {
    // Zero and NaN are erasures, which the quartiles leave out. Their equivocation is 1, but they
    // leave the other values at least a third of the mean.
    Magnitudes (*magnitudes)(const Soft* values, size_t count, double mean_equivocation);

    // Turns a frame into cells. Zero and NaN become the weakest 0. `inversions` is null, or has a 1
    // for each value whose decision is then to be inverted. Rows of fewer than 16 are padded to
    // that.
    void (*quantise)(const Soft* values, const Quantising& how, const uint8_t* inversions,
                     Rows cells);

    // Adds extrinsic values to the LLRs that `how` makes of the values, which are not rounded.
    // The results have the polarity of the input. `decisions` and `extrinsics` are padded.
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

    // Lists the words that are not zero, and counts them. Reads and may write whole batches.
    size_t (*list_nonzero)(const uint64_t* words, size_t count, uint16_t* indices);

    // Turns BDD's answers for the listed components into their flips, and a list of the failures.
    Verdicts (*read_answers)(const uint16_t* errors, int slots, const uint16_t* components,
                             size_t count, uint16_t* failed, cell::Place* flips);

    // The `ranks` least reliable bits of each listed row, in order, at `ranked_index`. `count` is
    // whole batches.
    void (*weakest)(const Matrix& cells, Incoming pivots, const uint16_t* rows, size_t count,
                    size_t ranks, Ranked* lists);

    // Picks each component's nearest candidate and writes its flips. Those with none are moved to
    // the front of `components`.
    Verdicts (*judge_trials)(const Trials& trials, uint16_t* components, cell::Place* flips);

    // The cells of the listed rows where the channel outweighs the decision. There is a pivot
    // for each row. Returns how many there are.
    size_t (*overruled)(const Matrix& cells, const uint8_t* pivots, const uint16_t* rows,
                        size_t count, cell::Place* places);

    // The same, with a pivot for each position of a padded row.
    size_t (*overruled_by_position)(const Matrix& cells, Incoming pivots, const uint16_t* rows,
                                    size_t count, cell::Place* places);

    // Lists the ones in `count` marks of packed words, and clears them. A mark is eight bytes of a
    // word of packed/words.h, and `firsts` has the place of each mark's lowest bit. Zeros must
    // follow the marks up to a whole batch.
    size_t (*list_packed)(uint64_t* marks, const cell::Place* firsts, size_t count,
                          cell::Place* places);

    // The sum of -log2 P(decision) over cells of a matrix, given the channel's values alone. Each
    // |L| is multiplied by 8 / 2^shift, and rounded down to a multiple of 1/2, up to 7.5.
    double (*surprisal)(Rows cells, int shift);

    // Replaces the extrinsic values that reach the words with those that the words send.
    void (*extrinsics)(const DecidedWords& words, Matrix& values);
};

const CellKernels& cell_kernels();

} // namespace gr::bmpgmdd::simd
