#include "decoders/product/strip_decisions.h"

namespace gr::bmpgmdd {

using simd::kStrip;
using simd::kWordBits;
static_assert(kStrip == kWordBits, "a word holds one decision for each lane of a crossing strip");

StripDecisions::PackedSide::PackedSide(const GridSide& side)
    : syndrome_map(side.error_syndromes, side.code.syndrome_bits(), side.count()),
      pitch(simd::padded(side.count(), kStrip)),
      words(simd::aligned_array<uint32_t>(
          pitch * simd::padded(side.code.n(), simd::kWordRun * kWordBits) / kWordBits)),
      channel_syndromes(side.syndromes.size()) {}

StripDecisions::StripDecisions(Grid& grid)
    : grid_(grid), rows_(grid.rows), columns_(grid.columns) {}

void StripDecisions::start() {
    rows_.channel_syndromes = grid_.rows.syndromes;
    columns_.channel_syndromes = grid_.columns.syndromes;
    decider_ = nullptr;
}

simd::PackedStrip StripDecisions::strip(const GridSide& side, size_t first) {
    PackedSide& own = packed(side);
    return {&own.words[first], own.pitch, own.syndrome_map.tables(), own.syndrome_map.planes(),
            &own.channel_syndromes[first]};
}

const uint32_t* StripDecisions::crossing(const GridSide& side, size_t first) {
    const PackedSide& other = packed(*side.crossing);
    return &other.words[first / kStrip * other.pitch];
}

void StripDecisions::decide(GridSide& side, size_t first, const simd::Search& search) {
    grid_.kernels.flip_packed(search, strip(side, first));
    Syndrome* const syndromes = &side.syndromes[first];
    std::fill_n(syndromes, kStrip, 0);
    // Only a search with no candidate leaves a word that is not a codeword.
    if (std::memchr(search.best, simd::kNoCandidate, search.count) != nullptr) {
        for (size_t lane = 0, count = search.count; lane < count; ++lane) {
            syndromes[lane] = search.best[lane] == simd::kNoCandidate ? search.syndromes[lane] : 0;
        }
    }
}

void StripDecisions::pass_on(size_t first) {
    GridSide& other = *decider_->crossing;
    grid_.kernels.receive_decisions(crossing(other, first), decider_->count(), strip(other, first),
                                    &other.syndromes[first]);
    passed_on_ = first + kStrip;
}

bool StripDecisions::check_crossing(GridSide& side) {
    decider_ = &side;
    const GridSide& other = *side.crossing;
    for (size_t first = 0; first < other.count(); first += kStrip) {
        pass_on(first);
        if (!other.is_solved(first, passed_on_)) {
            return false;
        }
    }
    return true;
}

void StripDecisions::flip_cells(simd::Matrix& cells) {
    if (are_from_channel()) {
        return;
    }
    while (decider_ != &grid_.rows && passed_on_ < grid_.rows.count()) {
        pass_on(passed_on_);
    }
    grid_.kernels.flip_cells_by_packed(rows_.words.get(), rows_.pitch, cells);
}

} // namespace gr::bmpgmdd
