// Chooses the test bits of Chase's search, which are approximately the least reliable bits of each
// component of a strip.
//
// The positions are assigned to groups in rotation, so that neighbours are in different groups.
// Only the two weakest bits of a group can become test bits. This first stage works on one-byte
// keys, which combine a reliability with a place in the group. With five test bits among 256, the
// approximation misses one test bit in one component of a hundred.

template <size_t Depth> struct Groups {
    static constexpr int kPlaceBits = hwy::CeilLog2(Depth);
    static constexpr int kShift = std::max(2, kPlaceBits);
    static constexpr size_t kMost = kNoError / 8;

    static size_t count(size_t length) { return padded(length, 4 * Depth) / Depth; }
};

// Stores the two smallest keys of each group. Position j is at place j / groups of its group.
template <size_t Depth>
HWY_INLINE void keep_two_of_each(const uint8_t* reliabilities, size_t groups, ByteVec* kept) {
    constexpr int kShift = Groups<Depth>::kShift;
    const auto key_at = [&](size_t place) BMPGMDD_INLINE_LAMBDA {
        const auto steps = load(reliabilities + place * groups * kStrip);
        const auto capped = hn::Min(steps, bytes(0xFF >> kShift));
        return hn::Or(as_bytes(hn::ShiftLeft<kShift>(as_words(capped))), bytes(place));
    };
    Lookahead& lookahead = Lookahead::of_this_thread();
    for (size_t group = 0; group < groups; ++group, reliabilities += kStrip) {
        lookahead.fetch(Depth / 4);
        Sorted<ByteTag, 2> two;
        repeated<Depth / 2>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto a = key_at(2 * i);
            const auto b = key_at(2 * i + 1);
            const Sorted<ByteTag, 2> pair{{hn::Min(a, b), hn::Max(a, b)}};
            assign(i == 0 ? pair : merge<2>(two, pair), two);
        });
        *kept++ = two.keys[0];
        *kept++ = two.keys[1];
    }
}

// A wide key is a key << 8 | its group.
template <size_t K, bool Upper>
HWY_INLINE void merge_wide_keys(const ByteVec* kept, size_t groups, WordVec* smallest) {
    auto group = bytes(0);
    const auto next_two = [&]() BMPGMDD_INLINE_LAMBDA {
        const Sorted<WordTag, 2> two{
            {widened<Upper>(kept[0], group), widened<Upper>(kept[1], group)}};
        kept += 2;
        group = hn::Add(group, bytes(1));
        return two;
    };
    const auto next_four = [&]() BMPGMDD_INLINE_LAMBDA {
        const auto two = next_two();
        return merge<K>(two, next_two());
    };
    Sorted<WordTag, K> all;
    repeated<K>([&](auto i) BMPGMDD_INLINE_LAMBDA { all.keys[i] = words(UINT16_MAX); });
    for (size_t left = groups; left > 0; left -= 4) {
        const auto four = next_four();
        assign(merge<K>(all, merge<K>(four, next_four())), all);
    }
    repeated<K>([&](auto i) BMPGMDD_INLINE_LAMBDA { smallest[i] = all.keys[i]; });
}

// Sorts by insertion, which works for any count.
template <bool Upper>
HWY_INLINE void insert_wide_keys(const ByteVec* kept, size_t groups, int count, WordVec* smallest) {
    std::fill_n(smallest, count, words(UINT16_MAX));
    for (size_t i = 0; i < 2 * groups; ++i) {
        auto key = widened<Upper>(kept[i], bytes(i / 2));
        for (int rank = 0; rank < count; ++rank) {
            key = hn::Max(key, std::exchange(smallest[rank], hn::Min(key, smallest[rank])));
        }
    }
}

// Networks compile slowly, so only the sizes that matter for speed are instantiated.
void sort_wide_keys(const ByteVec* kept, size_t groups, int count,
                    WordVec (&smallest)[2][kMaxTestBits]) {
#if HWY_TARGET != HWY_EMU128
    if (count <= 4) {
        merge_wide_keys<4, false>(kept, groups, smallest[0]);
        merge_wide_keys<4, true>(kept, groups, smallest[1]);
        return;
    }
    if (count == 5) {
        merge_wide_keys<5, false>(kept, groups, smallest[0]);
        merge_wide_keys<5, true>(kept, groups, smallest[1]);
        return;
    }
#endif
    insert_wide_keys<false>(kept, groups, count, smallest[0]);
    insert_wide_keys<true>(kept, groups, count, smallest[1]);
}

template <size_t Depth> HWY_INLINE auto is_at_limit(WordVec key) {
    const auto limit = words(0xFFFF << (8 + Groups<Depth>::kShift) & 0xFFFF);
    return hn::Eq(hn::And(key, limit), limit);
}

// Returns whether all the test bits' reliabilities were small enough to fit into the keys.
template <size_t Depth> bool choose_test_bits_in_groups_of(Search& search) {
    constexpr int kShift = Groups<Depth>::kShift;
    const size_t groups = Groups<Depth>::count(search.length);
    const int count = search.test_bits;
    const auto position_of = [&](WordVec key) BMPGMDD_INLINE_LAMBDA {
        const auto place = hn::And(hn::ShiftRight<8>(key), words(Depth - 1));
        return hn::Add(hn::Mul(place, words(groups)), hn::And(key, words(0xFF)));
    };
    bool are_all_weak = true;
    for (size_t first = 0; first < search.count; first += kLanes<ByteTag>) {
        const uint8_t* const reliabilities = search.reliabilities[0] + first;
        ByteVec kept[2 * Groups<Depth>::kMost];
        WordVec smallest[2][kMaxTestBits];
        keep_two_of_each<Depth>(reliabilities, groups, kept);
        sort_wide_keys(kept, groups, count, smallest);
        const bool are_weak =
            hn::AllFalse(WordTag(), hn::Or(is_at_limit<Depth>(smallest[0][count - 1]),
                                           is_at_limit<Depth>(smallest[1][count - 1])));
        are_all_weak &= are_weak;
        const OffsetWriter offsets(first);
        for (int rank = 0; rank < count; ++rank) {
            const auto lower = smallest[0][rank];
            const auto upper = smallest[1][rank];
            offsets.write(position_of(lower), position_of(upper), search.tested[rank]);
            store(narrowed_again(hn::ShiftRight<8 + kShift>(lower),
                                 hn::ShiftRight<8 + kShift>(upper)),
                  search.test_reliabilities[rank] + first);
        }
    }
    return are_all_weak;
}

void choose_test_bits(Search& search) {
    for (size_t position = search.length; position % kStrip != 0; ++position) {
        std::memset(search.reliabilities[position], INT8_MAX, kStrip);
    }
    const auto choose = search.length <= 64    ? choose_test_bits_in_groups_of<2>
                        : search.length <= 128 ? choose_test_bits_in_groups_of<4>
                                               : choose_test_bits_in_groups_of<8>;
    if (choose(search)) {
        return;
    }
    const uint8_t* const reliabilities = search.reliabilities[0];
    const size_t lanes = search.lanes();
    for (int rank = 0, count = search.test_bits; rank < count; ++rank) {
        uint8_t* const found = search.test_reliabilities[rank];
        for_offsets(search.tested[rank], lanes,
                    [=](size_t offset, size_t lane)
                        BMPGMDD_INLINE_LAMBDA { found[lane] = reliabilities[offset]; });
    }
}
