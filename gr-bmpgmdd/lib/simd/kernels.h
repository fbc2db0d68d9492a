// The vector kernels: one table of functions for each instruction set, chosen at run time.
// Integer results are the same on every target.
#pragma once

#include "simd/cell.h"
#include "simd/chase/search.h"
#include "simd/chase/strip_bdd.h"
#include "simd/demapping.h"
#include "simd/lists.h"
#include "simd/matrix.h"

#include <string>
#include <vector>

namespace gr::bmpgmdd::simd {

// A ramp stands in for a soft value's equivocation, which is the entropy of its bit. It is 0 at and
// above some level, 1 from this many octaves below that, and straight in the logarithm between.
constexpr double kRampOctaves = 2.5;

// Sixteen xoshiro128+ generators, so that every vector width gives the same stream.
struct RandomState {
    static constexpr size_t kStreams = 16;
    uint32_t words[4][kStreams];
};
constexpr size_t kNoiseBlock = 2 * RandomState::kStreams;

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

template <class Soft> struct InputKernels {
    // Zero and NaN are erasures, which the quartiles leave out. Their equivocation is 1, but they
    // leave the other values at least a third of the mean.
    Magnitudes (*magnitudes)(const Soft* values, size_t count, double mean_equivocation);

    // Turns a frame into cells. Zero and NaN become the weakest 0. `inversions` is null, or has a 1
    // for each value whose decision is then to be inverted. Rows of fewer than 16 are padded to
    // that.
    void (*quantise)(const Soft* values, const Quantising& how, const uint8_t* inversions,
                     Rows cells);
};

// How many decisions of a matrix differ from the channel's.
struct Corrections {
    Corrections(size_t rows, size_t columns) : by_row(rows), by_column(padded(columns)) {}

    size_t total = 0;
    size_t most_in_row = 0;
    std::vector<uint16_t> by_row;
    std::vector<uint8_t> by_column; // up to 255
};

// A filter for complex values, tabulated at some phases between two of them. Each phase has a row
// of taps, oldest value first, each tap for I and again for Q.
struct Polyphase {
    static constexpr size_t kSpanMultiple = 4;

    const float* taps;
    size_t span; // in values
    size_t phases;
};

constexpr size_t kCorrelationRun = 32;

struct Kernels {
    const char* target;

    InputKernels<float> floats;
    InputKernels<int8_t> bytes;
    const InputKernels<float>& input(const float* /*values*/) const { return floats; }
    const InputKernels<int8_t>& input(const int8_t* /*values*/) const { return bytes; }

    // to[j][i] = from[i][j]
    void (*transpose)(const Matrix& from, Matrix& to);

    // Applies a linear map to bit 0 of the first `rows` rows, column by column. Row p of `planes`
    // gets byte p of the results. `tables` has 16 bytes for each four rows and each plane.
    void (*map_columns)(const Matrix& bits, size_t rows, const uint8_t* tables, Matrix& planes);

    // words[j] = column j of `planes`, lowest byte first. Writes a padded row of words.
    void (*join_planes)(const Matrix& planes, uint64_t* words);

    // Bit 0 of the top left corner, row by row.
    void (*copy_bits)(const uint8_t* from, size_t from_stride, size_t rows, size_t columns,
                      uint8_t* to, size_t to_stride);

    // The same from cells. It also counts those in the whole matrix that differ from the channel.
    void (*read_decisions)(Rows cells, size_t rows, size_t columns, uint8_t* bits,
                           Corrections& corrections);

    // Lists the words that are not zero, and counts them. Reads and may write whole batches.
    size_t (*list_nonzero)(const uint64_t* words, size_t count, uint16_t* indices);

    // Turns BDD's answers for the listed components into their flips, and a list of the failures.
    Verdicts (*read_answers)(const uint16_t* errors, int slots, const uint16_t* components,
                             size_t count, uint16_t* failed, cell::Place* flips);

    // The `ranks` least reliable bits of each listed row, in order, at `ranked_index`. There is a
    // pivot for each position. `count` is whole batches.
    void (*weakest)(const Matrix& cells, const uint8_t* pivots, const uint16_t* rows, size_t count,
                    size_t ranks, Ranked* lists);

    // Picks each component's nearest candidate and writes its flips. Those with none are moved to
    // the front of `components`.
    Verdicts (*judge_trials)(const Trials& trials, uint16_t* components, cell::Place* flips);

    // The cells of the listed rows where the channel outweighs the decision. There is a pivot
    // for each row. Returns how many there are.
    size_t (*overruled)(const Matrix& cells, const uint8_t* pivots, const uint16_t* rows,
                        size_t count, cell::Place* places);

    // The same, with a pivot for each position of a padded row.
    size_t (*overruled_by_position)(const Matrix& cells, const uint8_t* pivots,
                                    const uint16_t* rows, size_t count, cell::Place* places);

    // The doubt about a decision is 1 + |L| where it differs from the channel, and what |L| leaves
    // of 1 where it agrees. The overlap of two rows is the sum of the smaller doubt in each column.
    // This tells whether that exceeds `most`, in cell units, for two rows whose own sums exceed the
    // mean by as much.
    bool (*rows_overlap)(const Matrix& cells, int most);

    // The sum of -log2 P(decision) over cells of a matrix, given the channel's values alone. Each
    // |L| is multiplied by 8 / 2^shift, and rounded down to a multiple of 1/2, up to 7.5.
    double (*surprisal)(Rows cells, int shift);

    // The input of a search, from the rows of a strip's cells, each of which is one position. These
    // fill the reliabilities from position `first` on. There is a pivot for each row.
    void (*receive_cells)(Rows cells, const uint8_t* pivots, size_t first, Search& search);

    // The same from the channel's cells, along with the hard decisions and their syndromes.
    void (*receive_channel)(Rows channel, const PackedStrip& hard, Search& search);

    // The same from mu = w * decision + L. Each position has the packed decisions of the component
    // that crosses there, and its `message_weight`.
    void (*receive_messages)(Rows channel, const uint32_t* decisions, const uint32_t* weights,
                             const PackedStrip& hard, Search& search);

    // The same from soft values.
    void (*receive_soft_values)(Rows soft, const PackedStrip& hard, Search& search);

    // The crossing components' decisions as they are, and their syndromes.
    void (*receive_decisions)(const uint32_t* decisions, size_t length, const PackedStrip& hard,
                              uint64_t* syndromes);

    // Chase's search. It chooses the test bits, finds each pattern's errors, and judges them.
    void (*choose_test_bits)(Search& search, bool for_confidences);
    void (*locate_errors)(Search& search, const StripBdd& bdd, KnownPositions known);
    void (*judge_candidates)(Search& search);

    // In place of `locate_errors`, before and after any other BDD. The syndromes and BDD's answers
    // are by pattern and lane, with `lanes()` to a pattern.
    void (*list_syndromes)(const Search& search, const uint64_t* error_syndromes,
                           uint64_t* syndromes);
    void (*take_errors)(Search& search, const uint16_t* answers);

    // In place of `locate_errors` and `judge_candidates`, for t = 1 within ByPosition's limits. It
    // finds no second best.
    void (*search_by_position)(Search& search, const StripBdd& bdd, const uint64_t* error_syndromes,
                               KnownPositions known);

    // BMP-Chase's w for each lane. `unseen_metrics` has, for each untested likelihood, the metric
    // of all the words with more than t errors outside the test bits and none in them.
    void (*find_confidences)(const Search& search, const int16_t* unseen_metrics,
                             uint8_t* confidences);

    // Lists the flips of the best candidates, and counts them. Lane 0 has component `first`.
    size_t (*list_places)(const Search& search, size_t first, cell::Place* flips);

    // Turns a strip's hard decisions into its best candidates.
    void (*flip_packed)(const Search& search, const PackedStrip& hard);

    // Flips the cells where the packed decisions of their rows differ from the channel's.
    void (*flip_cells_by_packed)(const uint32_t* words, size_t pitch, Matrix& cells);

    // Lists where the packed decisions of a whole side differ from the channel's, in the components
    // whose byte of `wanted` is not zero. Returns how many places there are.
    size_t (*list_packed)(const PackedStrip& hard, size_t length, const uint8_t* wanted,
                          cell::Place* places);

    // The soft values of the channel alone.
    void (*start_soft_values)(const Matrix& channel, Matrix& soft);

    // Replaces the soft values that a search received by L + W / 2, with W the extrinsic value.
    // `margins` must have no competitors, and is left so.
    void (*reinforce)(Search& search, Margins& margins, Rows channel, Rows soft);

    // Counts the positions below `length` at which the XOR of `terms` runs of field elements is 1,
    // and writes them if there are `terms` of them. Run i has its low bytes at low + offsets[i];
    // `high` is null in fields of up to 8 bits.
    size_t (*roots)(const uint8_t* low, const uint8_t* high, const uint32_t* offsets, size_t terms,
                    size_t length, uint16_t* positions);

    // A 1 for each value whose sign bit is clear: the least that any decoder has to do.
    void (*slice)(const float* values, size_t count, uint8_t* bits);

    // Between bytes and a bit a byte, most significant first.
    void (*pack)(const uint8_t* bits, size_t bytes, uint8_t* packed);
    void (*unpack)(const uint8_t* packed, size_t bytes, uint8_t* bits);

    // The number of bytes that differ in bit 0.
    size_t (*count_differences)(const uint8_t* a, const uint8_t* b, size_t count);

    // Uniform words. Here and in the next two, `count` is a multiple of `kNoiseBlock`.
    void (*random_words)(RandomState& state, size_t count, uint32_t* words);

    // samples += sigma * a standard normal value, made from one word each. `words` is used up.
    void (*add_noise)(uint32_t* words, size_t count, float sigma, float* samples);

    // The same on top of -amplitude for a 0 and +amplitude for a 1.
    void (*noisy_bpsk)(uint32_t* words, size_t count, float sigma, const uint8_t* bits,
                       float amplitude, float* samples);

    // out = factor * in
    void (*multiply)(const float* in, size_t count, float factor, float* out);

    // The LLRs of each symbol's bits, top bit first, within 0.002. A symbol that is not finite
    // gives zeros.
    void (*demap)(const Symbol* symbols, size_t count, const Demapping& demapping, float* llrs);

    // The same where a label is the step from one symbol's point to the next one's: label i goes
    // `steps[i]` places on among the shares of the only factor. `before` precedes the symbols.
    void (*demap_differential)(Symbol before, const Symbol* symbols, size_t count,
                               const Demapping& demapping, const int* steps, float* llrs);

    // The nearest number of eighths, from -127 to 127. NaN becomes 0.
    void (*round_llrs)(const float* llrs, size_t count, int8_t* bytes);

    // These three sum in floats, so `count` should stay in the thousands. The moments are those of
    // gain * (y - offset).
    Moments (*real_moments)(const float* symbols, size_t count, float gain, float offset);
    Moments (*complex_moments)(const Symbol* symbols, size_t count, float gain);

    // A symbol is an outlier if its squared distance from every point is more than `gate` times the
    // noise variance. Without `priors`, all points are equally likely.
    Expectations (*expectations)(const Symbol* symbols, size_t count, const Demapping& demapping,
                                 float gate, const Priors* priors);

    // Output i is at the time first + i * step, which is not negative, and takes the nearest phase.
    // At a time from 0 to 1, it covers the first `span` values.
    void (*filter)(const Polyphase& table, const Symbol* values, double first, double step,
                   size_t count, Symbol* out);

    // out = factor * a * conj(b)
    void (*multiply_conjugate)(const Symbol* a, const Symbol* b, size_t count, Symbol factor,
                               Symbol* out);

    // sums = decay * sums + values
    void (*decay_and_add)(const Symbol* values, size_t count, float decay, Symbol* sums);

    // values[i] *= first * step^i, for a thousand values or so.
    void (*rotate)(Symbol* values, size_t count, Symbol first, std::complex<double> step);

    // out[i] = values[i] * conj(first + i * slope)
    void (*derotate_by_line)(const Symbol* values, size_t count, Symbol first, Symbol slope,
                             Symbol* out);

    // The tanh of I and of Q, each times its own part of `factors`, within 0.03.
    void (*soft_signs)(const Symbol* values, size_t count, Symbol factors, Symbol* out);

    // The sum of a[i] * conj(b[i]).
    Symbol (*correlate)(const Symbol* a, const Symbol* b, size_t count);

    // out[i] = the sum of values[i + j] * conj(taps[j]). It reads up to `kCorrelationRun` values
    // more than that needs.
    void (*correlate_along)(const Symbol* values, const Symbol* taps, size_t span, size_t count,
                            Symbol* out);

    // Each value over its size, within 0.5%. Zero stays zero.
    void (*phasors)(const Symbol* values, size_t count, Symbol* out);

    // sums[i] = the sum of signs[j] * values[i + 2j] over the terms, for values from -7 to 7.
    // `count` is a multiple of 256.
    void (*sum_with_signs)(const int8_t* values, const int8_t* signs, size_t terms, size_t count,
                           int16_t* sums);
};

// The best kernels for this processor, or those that the BMPGMDD_SIMD variable names.
const Kernels& kernels();

// The targets that this processor runs, best first.
std::vector<std::string> targets();

// Changes what `kernels` returns. Existing encoders and decoders keep their target.
void select_target(const std::string& name);

} // namespace gr::bmpgmdd::simd
