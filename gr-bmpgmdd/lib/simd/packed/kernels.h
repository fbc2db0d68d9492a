// The kernels on packed decisions, and the stages of BMP-Chase, which exchanges packed decisions.
#pragma once

#include "simd/cell.h"
#include "simd/corrections.h"
#include "simd/packed/batch.h"

namespace gr::bmpgmdd::simd {

// The destination of the syndromes of a side's words.
struct SyndromeOutput {
    const SyndromeMap& map;
    const Matrix* added; // XORed with the syndromes, unless it is null
    Matrix& planes;
};

constexpr size_t kLineSample = 32;

struct PackedKernels {
    // Packs the decisions of each column of cells into a word. This kernel and `cross` return the
    // number of non-zero syndromes.
    size_t (*pack_columns)(const Matrix& cells, Words& words, const SyndromeOutput& syndromes);

    // Finds the syndromes of the decisions in each row of cells. The row length must be a multiple
    // of kWindow, and the number of rows a multiple of 16. The planes' padding receives arbitrary
    // bytes.
    void (*row_syndromes)(const Matrix& cells, const SyndromeOutput& syndromes);

    // Finds the crossing side's syndromes, and also writes its words unless `to` is null. `scratch`
    // must have the shape of `from`.
    size_t (*cross)(const Words& from, Words& scratch, Words* to, const SyndromeOutput& syndromes);

    // Writes the XOR of two sets of words with one bit per byte, for the top left corner.
    void (*unpack_sum)(const Words& a, const Words& b, size_t rows, size_t columns, uint8_t* bits);

    // Counts the ones of a matrix, which is given by its rows and again by its columns.
    void (*count_ones)(const Words& rows, const Words& columns, Corrections& counts);

    // Flips the cells of every `step`th row where their word has a one.
    void (*flip_cells)(const Words& words, size_t step, Matrix& cells);

    // Returns whether at least half of the magnitudes in some column are below `level`, which must
    // be even. It samples kLineSample evenly spaced rows.
    bool (*has_weak_column)(Rows cells, int level);

    // The stages of BMP-Chase follow in order. *Triage* corrects each component that is within
    // t - 1 errors of a codeword, and gives it the pivot for that number of errors. It lists the
    // other components for the search, and returns their number. It may write up to kBlock extra
    // entries.
    size_t (*triage)(const Pass& pass, const LaneBdd& bdd, const Matrix& syndromes,
                     const uint8_t* pivot_by_errors, uint16_t* list);

    // Prepares a pass, and returns the maximum number of components in a batch.
    size_t (*begin_pass)(const Pass& pass, Batch& batch);

    // Forms mu = w * decision + L, and writes its signs to the pass's words. It fills the batch's
    // syndromes, reliabilities, test bits and `untested_likelihood`.
    void (*receive)(const Pass& pass, const Confidence& confidence, Batch& batch);

    // Decodes each test pattern, finds the metrics, and replaces each word by its best candidate.
    void (*search)(const Pass& pass, const LaneBdd& bdd, Batch& batch);

    // Writes the components' pivots, and returns how many of them had no candidate.
    size_t (*weigh)(const Pass& pass, const Confidence& confidence, const Batch& batch);
};

const PackedKernels& packed_kernels();

} // namespace gr::bmpgmdd::simd
