// Finds the least reliable bits of a component, by sorting networks on keys that combine
// reliability and position. Each lane first keeps the smallest keys that pass through it. The lanes
// of eight components are then merged together, so that every step works on a full vector.

#if HWY_TARGET == HWY_EMU128

// Without vector instructions, an insertion sort is faster than the networks.
void weakest(const Matrix& cells, Incoming pivots, const uint16_t* rows, size_t count, size_t ranks,
             Ranked* lists) {
    for (size_t list = 0; list < count; ++list) {
        Ranked sorted[kMaxRanks + 1];
        std::fill_n(sorted, ranks, UINT32_MAX);
        for (Ranked position = 0; position < cells.columns(); ++position) {
            const Ranked key =
                cell::reliability(cells[rows[list]][position], pivots.at(rows[list], position))
                    << 16 |
                position;
            size_t rank = ranks;
            for (; rank > 0 && key < sorted[rank - 1]; --rank) {
                sorted[rank] = sorted[rank - 1];
            }
            sorted[rank] = key;
        }
        for (size_t rank = 0; rank < ranks; ++rank) {
            lists[ranked_index(list, rank)] = sorted[rank];
        }
    }
}

#else

using KeyTag = Full<uint16_t>;
using CellTag = Full<uint8_t>;

// A key has one byte for the position, so a longer component is ranked a window at a time.
constexpr size_t kRankedAtOnce = 256;

HWY_INLINE Sorted<KeyTag, 2> keys_at(const uint8_t* cells, const uint8_t* pivots, size_t at) {
    static constexpr auto kPositions = [] {
        std::array<uint8_t, kRankedAtOnce> positions{};
        for (size_t i = 0; i < kRankedAtOnce; ++i) {
            positions[i] = static_cast<uint8_t>(i);
        }
        return positions;
    }();
    const CellTag d;
    const auto reliability = reliabilities_at(d, cells + at, pivots + at);
    const auto position = hn::LoadU(d, kPositions.data() + at);
    const auto a = hn::BitCast(KeyTag(), hn::InterleaveLower(d, position, reliability));
    const auto b = hn::BitCast(KeyTag(), hn::InterleaveUpper(d, position, reliability));
    return {{hn::Min(a, b), hn::Max(a, b)}};
}

// Returns the smallest keys of `Length` positions, lane by lane.
template <size_t K, size_t Length>
HWY_INLINE auto smallest_by_lane(const uint8_t* cells, const uint8_t* pivots, size_t at) {
    if constexpr (Length == kLanes<CellTag>) {
        return keys_at(cells, pivots, at);
    } else {
        const auto first = smallest_by_lane<K, Length / 2>(cells, pivots, at);
        return merge<K>(first, smallest_by_lane<K, Length / 2>(cells, pivots, at + Length / 2));
    }
}

// Merges the lanes of each of two lists in pairs, and interleaves the two results.
template <size_t K, size_t N, size_t M>
HWY_INLINE void fold(const Sorted<KeyTag, N>& a, const Sorted<KeyTag, N>& b,
                     Sorted<KeyTag, M>& both) {
    Sorted<KeyTag, N> lower;
    Sorted<KeyTag, N> upper;
    unrolled<N>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        lower.keys[i] = hn::InterleaveLower(KeyTag(), a.keys[i], b.keys[i]);
        upper.keys[i] = hn::InterleaveUpper(KeyTag(), a.keys[i], b.keys[i]);
    });
    assign(merge<K>(lower, upper), both);
}

// Merges a batch's keys across the 128-bit blocks, by halving the vectors until one block is left.
template <size_t K, class D> HWY_INLINE auto across_blocks(const Sorted<D, K>& blocks) {
    if constexpr (kLanes<D> == kRankBatch) {
        return blocks;
    } else {
        const hn::Half<D> half;
        Sorted<hn::Half<D>, K> lower;
        Sorted<hn::Half<D>, K> upper;
        unrolled<K>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            lower.keys[i] = hn::LowerHalf(half, blocks.keys[i]);
            upper.keys[i] = hn::UpperHalf(half, blocks.keys[i]);
        });
        return across_blocks(merge<K>(lower, upper));
    }
}

// Widens the keys of one window, and merges them with the keys of the earlier windows.
template <size_t K>
HWY_INLINE void collect(const uint16_t (&keys)[K][kRankBatch], Ranked window, Ranked* lists) {
    using D = hn::CappedTag<Ranked, kRankBatch>;
    const D d;
    for (size_t list = 0; list < kRankBatch; list += kLanes<D>) {
        Sorted<D, K> wide;
        unrolled<K>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto key = hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint16_t, D>(), keys[i] + list));
            const auto position = hn::Add(hn::Set(d, window), hn::And(key, hn::Set(d, 0xFF)));
            wide.keys[i] = hn::Or(hn::ShiftLeft<16>(hn::ShiftRight<8>(key)), position);
        });
        if (window != 0) {
            Sorted<D, K> earlier;
            unrolled<K>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                earlier.keys[i] = hn::LoadU(d, lists + ranked_index(list, i));
            });
            wide = merge<K>(wide, earlier);
        }
        unrolled<K>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            hn::StoreU(wide.keys[i], d, lists + ranked_index(list, i));
        });
    }
}

// Ranks the `Length` positions that start at `window`, in every listed row.
template <size_t K, size_t Length>
void rank_window(const Matrix& cells, Incoming incoming, const uint16_t* rows, size_t count,
                 size_t window, Ranked* lists) {
    constexpr size_t kKept = std::min(K, Length / kLanes<KeyTag>);
    const uint8_t* const origin = cells[0] + window;
    const size_t stride = cells.stride();
    IncomingRows pivots(incoming);
    Lookahead& lookahead = Lookahead::of_this_thread();
    for (size_t first = 0; first < count; first += kRankBatch) {
        Sorted<KeyTag, kKept> batch[kRankBatch];
        for (size_t i = 0; i < kRankBatch; ++i) {
            lookahead.fetch(6);
            const size_t row = rows[first + i];
            assign(smallest_by_lane<K, Length>(origin + row * stride, pivots[row] + window, 0),
                   batch[i]);
            prefetch<Length / kBlock>(reinterpret_cast<uintptr_t>(
                origin + rows[std::min(first + i + 2, count - 1)] * stride));
        }
        Sorted<KeyTag, std::min(K, 2 * kKept)> pairs[4];
        Sorted<KeyTag, std::min(K, 4 * kKept)> fours[2];
        Sorted<KeyTag, K> eight;
        for (size_t i = 0; i < 4; ++i) {
            fold<K>(batch[i], batch[i + 4], pairs[i]);
        }
        for (size_t i = 0; i < 2; ++i) {
            fold<K>(pairs[i], pairs[i + 2], fours[i]);
        }
        fold<K>(fours[0], fours[1], eight);
        const auto sorted = across_blocks(eight);
        uint16_t keys[K][kRankBatch];
        unrolled<K>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            hn::StoreU(sorted.keys[i], hn::CappedTag<uint16_t, kRankBatch>(), keys[i]);
        });
        collect(keys, window, lists + ranked_index(first, 0));
    }
}

// Covers the rest of each row with the widest windows that fit.
template <size_t K, size_t Length>
void rank_from(size_t window, const Matrix& cells, Incoming pivots, const uint16_t* rows,
               size_t count, Ranked* lists) {
    for (; window + Length <= padded(cells.columns()); window += Length) {
        rank_window<K, Length>(cells, pivots, rows, count, window, lists);
    }
    if constexpr (Length > kBlock) {
        rank_from<K, Length / 2>(window, cells, pivots, rows, count, lists);
    }
}

void weakest(const Matrix& cells, Incoming pivots, const uint16_t* rows, size_t count, size_t ranks,
             Ranked* lists) {
    // Large networks compile slowly, so only the sizes that matter for speed are instantiated.
    const auto network = ranks <= 5   ? rank_from<5, kRankedAtOnce>
                         : ranks <= 9 ? rank_from<9, kRankedAtOnce>
                                      : rank_from<kMaxRanks, kBlock>;
    network(0, cells, pivots, rows, count, lists);
}

#endif
