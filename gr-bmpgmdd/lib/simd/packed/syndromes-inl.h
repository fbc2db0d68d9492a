// The syndromes of packed words, with a component in each lane.

// Flags the lanes that have an odd number of ones.
HWY_INLINE ByteVec has_odd_parity(ByteVec lanes) {
    static constexpr ShortTable kParity{
        {0, 255, 255, 0, 255, 0, 0, 255, 255, 0, 0, 255, 0, 255, 255, 0}};
    return look_up(kParity, hn::Xor(hn::And(lanes, bytes(15)), hn::ShiftRight<4>(lanes)));
}

// `Bits` is how many bits of each byte are in use.
template <size_t Bits>
HWY_INLINE void map_to_planes(const SyndromeMap& map, const ByteVec* word, size_t size,
                              ByteVec* planes) {
    auto sum = bytes(0);
    for (size_t pair = 0, pairs = map.pairs(); pair < pairs; ++pair) {
        const SyndromeMap::Pair* const maps = map.by_byte(pair);
        auto first = bytes(0);
        auto second = sum = first;
        for (size_t start = 0; start < size; start += kRun) {
            repeated<kRun>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                ByteVec byte = (word + start)[i];
                keep_in_register(byte);
                first = hn::Xor(first, mapped<Bits>((maps + start)[i][0], byte));
                second = hn::Xor(second, mapped<Bits>((maps + start)[i][1], byte));
                sum = hn::Xor(sum, byte);
                keep_in_register(first);
                keep_in_register(second);
                keep_in_register(sum);
            });
        }
        planes[2 * pair] = first;
        planes[2 * pair + 1] = second;
    }
    if (map.has_parity_plane) {
        planes[map.planes - 1] = hn::And(has_odd_parity(sum), bytes(1));
    }
}

// `word` has a vector for each byte of the words of `length` bits. `planes` has room for
// kMaxPlanes.
HWY_NOINLINE void find_syndromes(const SyndromeMap& map, const ByteVec* word, size_t length,
                                 ByteVec* planes) {
    if (length <= 4 * kRun) {
        map_to_planes<4>(map, word, kRun, planes);
    } else {
        map_to_planes<8>(map, word, padded(length, kWindow) / 8, planes);
    }
}

// Flags the syndromes that fail the parity check, of a code with a LaneBdd.
HWY_INLINE ByteVec fails_parity_check(const LaneBdd& bdd, const ByteVec (&planes)[3]) {
    const int place = bdd.m * bdd.t;
    const auto bit = bytes(1 << place % 8);
    return ones_if_equal(hn::And(planes[place / 8], bit), bit);
}
