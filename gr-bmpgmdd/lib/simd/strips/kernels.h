// The kernels of turbo product decoding, which searches strips of neighbouring components (see
// search.h).
#pragma once

#include "simd/cell.h"
#include "simd/lane_bdd.h"
#include "simd/strips/search.h"

namespace gr::bmpgmdd::simd {

struct StripKernels {
    // Computes the input of a search: the reliabilities, the hard decisions and their syndromes.
    void (*receive_soft_values)(Rows soft, const PackedStrip& hard, Search& search);

    // Adopts the crossing components' decisions unchanged, and computes their syndromes.
    void (*receive_decisions)(const uint32_t* decisions, size_t length, const PackedStrip& hard,
                              uint64_t* syndromes);

    // These three kernels are Chase's search. They choose the test bits, find each pattern's
    // errors, and compare the candidates.
    void (*choose_test_bits)(Search& search);
    void (*locate_errors)(Search& search, const LaneBdd& bdd, KnownPositions known);
    void (*judge_candidates)(Search& search);

    // These two kernels replace `locate_errors`, and run before and after any other BDD. The
    // syndromes and BDD's answers are ordered by pattern and then by lane, with `lanes()` entries
    // per pattern.
    void (*list_syndromes)(const Search& search, const uint64_t* error_syndromes,
                           uint64_t* syndromes);
    void (*take_errors)(Search& search, const uint16_t* answers);

    // Replaces `locate_errors` and `judge_candidates`, for t = 1 within ByPosition's limits.
    void (*search_by_position)(Search& search, const LaneBdd& bdd, const uint64_t* error_syndromes,
                               KnownPositions known);

    // Turns a strip's hard decisions into its best candidates.
    void (*flip_packed)(const Search& search, const PackedStrip& hard);

    // Flips the cells where the packed decisions of their rows differ from the channel's.
    void (*flip_cells_by_packed)(const uint32_t* words, size_t pitch, Matrix& cells);

    // Initialises the soft values from the channel alone.
    void (*start_soft_values)(const Matrix& channel, Matrix& soft);

    // Replaces a search's input soft values by L + W / 2, where W is the extrinsic value. `margins`
    // must be filled with kNoCompetitor, and is returned in that state.
    void (*reinforce)(Search& search, Margins& margins, Rows channel, Rows soft);

    // The following kernels are for three-dimensional codes, as messages-inl.h explains. Their
    // arrays must be padded.

    // Finds the soft values that a side receives from the channel and the two other sides.
    void (*add_messages)(const uint8_t* channel, const uint8_t* one, const uint8_t* other,
                         size_t count, uint8_t* soft);

    // Replaces a search's input soft values by W * sixteenths / 16. `margins` is treated as in
    // `reinforce`.
    void (*messages_of_search)(Search& search, Margins& margins, int sixteenths, Rows soft);

    // Does the same for an entire side of single parity checks, which need no search. `is_odd` has
    // the parity of the channel's decisions in each word.
    void (*messages_of_parity_checks)(const uint8_t* is_odd, int sixteenths, Rows soft);

    // Writes the channel's cells, flipped where a side's input and its own message add up to less
    // than zero.
    void (*decide_by_messages)(const uint8_t* channel, const uint8_t* soft, const uint8_t* own,
                               size_t count, uint8_t* cells);
};

const StripKernels& strip_kernels();

} // namespace gr::bmpgmdd::simd
