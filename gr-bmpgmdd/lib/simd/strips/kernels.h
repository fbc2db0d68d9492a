// The kernels of turbo product decoding, which searches strips of neighbouring components.
#pragma once

#include "simd/cell.h"
#include "simd/lane_bdd.h"
#include "simd/strips/search.h"

namespace gr::bmpgmdd::simd {

struct StripKernels {
    // The input of a search: the reliabilities, the hard decisions and their syndromes.
    void (*receive_soft_values)(Rows soft, const PackedStrip& hard, Search& search);

    // The crossing components' decisions as they are, and their syndromes.
    void (*receive_decisions)(const uint32_t* decisions, size_t length, const PackedStrip& hard,
                              uint64_t* syndromes);

    // Chase's search. It chooses the test bits, finds each pattern's errors, and judges them.
    void (*choose_test_bits)(Search& search);
    void (*locate_errors)(Search& search, const LaneBdd& bdd, KnownPositions known);
    void (*judge_candidates)(Search& search);

    // In place of `locate_errors`, before and after any other BDD. The syndromes and BDD's answers
    // are by pattern and lane, with `lanes()` to a pattern.
    void (*list_syndromes)(const Search& search, const uint64_t* error_syndromes,
                           uint64_t* syndromes);
    void (*take_errors)(Search& search, const uint16_t* answers);

    // In place of `locate_errors` and `judge_candidates`, for t = 1 within ByPosition's limits.
    void (*search_by_position)(Search& search, const LaneBdd& bdd, const uint64_t* error_syndromes,
                               KnownPositions known);

    // Turns a strip's hard decisions into its best candidates.
    void (*flip_packed)(const Search& search, const PackedStrip& hard);

    // Flips the cells where the packed decisions of their rows differ from the channel's.
    void (*flip_cells_by_packed)(const uint32_t* words, size_t pitch, Matrix& cells);

    // The soft values of the channel alone.
    void (*start_soft_values)(const Matrix& channel, Matrix& soft);

    // Replaces the soft values that a search received by L + W / 2, with W the extrinsic value.
    // `margins` must have no competitors, and is left so.
    void (*reinforce)(Search& search, Margins& margins, Rows channel, Rows soft);

    // The following serve three dimensions, as messages-inl.h explains. Their arrays are padded.

    // Finds the soft values that a side receives from the channel and the two other sides.
    void (*add_messages)(const uint8_t* channel, const uint8_t* one, const uint8_t* other,
                         size_t count, uint8_t* soft);

    // Replaces the soft values that a search received by so many sixteenths of W. `margins` is
    // treated as in `reinforce`.
    void (*messages_of_search)(Search& search, Margins& margins, int sixteenths, Rows soft);

    // The same for a whole side of single parity checks, which need no search. `is_odd` has the
    // parity of the channel's decisions in each word.
    void (*messages_of_parity_checks)(const uint8_t* is_odd, int sixteenths, Rows soft);

    // Writes the channel's cells, flipped where a side's input and its own message add up to less
    // than zero.
    void (*decide_by_messages)(const uint8_t* channel, const uint8_t* soft, const uint8_t* own,
                               size_t count, uint8_t* cells);
};

const StripKernels& strip_kernels();

} // namespace gr::bmpgmdd::simd
