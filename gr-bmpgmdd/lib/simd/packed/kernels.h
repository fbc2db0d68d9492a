// The kernels on packed decisions, and the stages of BMP-Chase, which passes its decisions so.
#pragma once

#include "simd/cell.h"
#include "simd/corrections.h"
#include "simd/packed/batch.h"

namespace gr::bmpgmdd::simd {

// Where the syndromes of a side's words go.
struct SyndromeOutput {
    const SyndromeMap& map;
    const Matrix* added; // to each syndrome, unless it is null
    Matrix& planes;
};

constexpr size_t kLineSample = 32;

struct PackedKernels {
    // Packs the decisions of each column of cells into a word. This and `cross` return how many
    // syndromes are not zero.
    size_t (*pack_columns)(const Matrix& cells, Words& words, const SyndromeOutput& syndromes);

    // Finds the syndromes of the decisions in each row of cells, whose length is whole windows. The
    // rows are a multiple of 16, and the padding of the planes gets arbitrary bytes.
    void (*row_syndromes)(const Matrix& cells, const SyndromeOutput& syndromes);

    // Makes the words of the crossing side, unless `to` is null. `scratch` has the shape of `from`.
    size_t (*cross)(const Words& from, Words& scratch, Words* to, const SyndromeOutput& syndromes);

    // Writes the XOR of two sides' words as a bit a byte, for the top left corner.
    void (*unpack_sum)(const Words& a, const Words& b, size_t rows, size_t columns, uint8_t* bits);

    // Counts the ones of a matrix, which is given by its rows and again by its columns.
    void (*count_ones)(const Words& rows, const Words& columns, Corrections& counts);

    // Flips the cells of every `step`th row where their word has a one.
    void (*flip_cells)(const Words& words, size_t step, Matrix& cells);

    // Whether half of the magnitudes in some column are below `level`, which is even. It looks at
    // kLineSample rows that are evenly spread.
    bool (*has_weak_column)(Rows cells, int level);

    // The stages of BMP-Chase follow in order. Triage takes decisions that are within t - 1 errors
    // of a codeword for that codeword, and gives it the pivot for so many errors. It lists the
    // other components, and counts them. It may write up to kBlock entries more.
    size_t (*triage)(const Pass& pass, const LaneBdd& bdd, const Matrix& syndromes,
                     const uint8_t* pivot_by_errors, uint16_t* list);

    // Called once for a pass. It returns how many components a batch can have.
    size_t (*begin_pass)(const Pass& pass, Batch& batch);

    // Forms mu = w * decision + L, and writes its signs to the pass's words. It fills the batch up
    // to the metrics.
    void (*receive)(const Pass& pass, const Confidence& confidence, Batch& batch);

    // Decodes each test pattern, finds the metrics, and makes each word its best candidate.
    void (*search)(const Pass& pass, const LaneBdd& bdd, Batch& batch);

    // Writes the components' pivots, and returns how many of them had no candidate.
    size_t (*weigh)(const Pass& pass, const Confidence& confidence, const Batch& batch);
};

const PackedKernels& packed_kernels();

} // namespace gr::bmpgmdd::simd
