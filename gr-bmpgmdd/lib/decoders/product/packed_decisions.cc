#include "decoders/product/packed_decisions.h"

namespace gr::bmpgmdd {

using simd::kStrip;
using simd::kWordBits;
static_assert(kStrip == kWordBits, "a word holds one decision for each lane of a crossing strip");

PackedDecisions::Words::Words(const GridSide& side)
    : pitch(simd::padded(side.count(), kStrip)),
      words(simd::aligned_array<uint32_t>(
          pitch * simd::padded(side.code.n(), simd::kWordRun * kWordBits) / kWordBits)),
      channel_syndromes(side.syndromes.size()) {}

PackedDecisions::PackedDecisions(Grid& grid)
    : grid_(grid), rows_(grid.rows), columns_(grid.columns) {}

void PackedDecisions::start() {
    rows_.channel_syndromes = grid_.rows.syndromes;
    columns_.channel_syndromes = grid_.columns.syndromes;
    decider_ = nullptr;
}

simd::PackedStrip PackedDecisions::strip(const GridSide& side, size_t first) {
    Words& own = words_of(side);
    return {&own.words[first], own.pitch, side.syndrome_map.tables(), side.syndrome_map.planes(),
            &own.channel_syndromes[first]};
}

const uint32_t* PackedDecisions::crossing(const GridSide& side, size_t first) {
    const Words& other = words_of(*side.crossing);
    return &other.words[first / kStrip * other.pitch];
}

void PackedDecisions::receive_channel(GridSide& side, size_t first, simd::Search& search) {
    const simd::PackedStrip hard = strip(side, first);
    grid_.kernels.receive_cells(side.crossing->cells.view_from(first), side.incoming, 0, search);
    std::copy_n(hard.channel_syndromes, kStrip, search.syndromes);
    for (size_t word = 0; word * kWordBits < search.length; ++word) {
        std::memset(hard.words + word * hard.pitch, 0, kStrip * sizeof *hard.words);
    }
}

void PackedDecisions::decide(GridSide& side, size_t first, const simd::Search& search) {
    grid_.kernels.flip_packed(search, strip(side, first));
    Syndrome* const syndromes = &side.syndromes[first];
    for (size_t lane = 0, count = search.count; lane < count; ++lane) {
        syndromes[lane] = search.best[lane] == simd::kNoCandidate ? search.syndromes[lane] : 0;
    }
}

void PackedDecisions::check_crossing(GridSide& side, size_t most_unsolved) {
    decider_ = &side;
    has_rows_ = &side == &grid_.rows;
    GridSide& other = *side.crossing;
    for (size_t first = 0; first < other.count(); first += kStrip) {
        Syndrome* const syndromes = &other.syndromes[first];
        grid_.kernels.receive_decisions(crossing(other, first), side.count(), strip(other, first),
                                        syndromes);
        if (first == 0 && other.unsolved_in_first_strip() > most_unsolved) {
            return;
        }
    }
    has_rows_ = true;
}

void PackedDecisions::flip_cells() {
    if (are_the_channels()) {
        return;
    }
    if (!has_rows_) {
        check_crossing(*decider_, kStrip);
    }
    grid_.kernels.flip_cells_by_packed(rows_.words.get(), rows_.pitch, grid_.rows.cells);
}

} // namespace gr::bmpgmdd
