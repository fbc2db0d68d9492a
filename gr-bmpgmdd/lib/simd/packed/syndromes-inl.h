// The syndromes of packed words, with a component in each lane.

// Flags the lanes that have an odd number of ones.
HWY_INLINE ByteVec has_odd_parity(ByteVec lanes) {
    static constexpr ShortTable kParity{
        {0, 255, 255, 0, 255, 0, 0, 255, 255, 0, 0, 255, 0, 255, 255, 0}};
    return look_up(kParity, hn::Xor(hn::And(lanes, bytes(15)), hn::ShiftRight<4>(lanes)));
}

// Finds `Count` planes, starting at plane `first`, and returns the XOR of the word's bytes. `Bits`
// is the number of bits in use in each byte.
template <size_t Count, size_t Bits>
HWY_INLINE ByteVec map_to_planes(const SyndromeMap& map, size_t first, const ByteVec* word,
                                 size_t size, ByteVec* planes) {
    auto sum = bytes(0);
    ByteVec found[Count];
    std::fill_n(found, Count, sum);
    for (size_t start = 0; start < size; start += kRun) {
        repeated<kRun>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            ByteVec byte = (word + start)[i];
            keep_in_register(byte);
            repeated<Count>([&](auto plane) BMPGMDD_INLINE_LAMBDA {
                found[plane] = hn::Xor(found[plane],
                                       mapped<Bits>((map.by_byte(first + plane) + start)[i], byte));
                keep_in_register(found[plane]);
            });
            sum = hn::Xor(sum, byte);
            keep_in_register(sum);
        });
    }
    repeated<Count>([&](auto plane)
                        BMPGMDD_INLINE_LAMBDA { planes[first + plane] = found[plane]; });
    return sum;
}

// `word` has a vector for each byte of the words of `length` bits. `planes` has room for
// kMaxPlanes. Several planes are found together, since they share the splitting of each byte.
HWY_NOINLINE void find_syndromes(const SyndromeMap& map, const ByteVec* word, size_t length,
                                 ByteVec* planes) {
    const size_t size = padded(length, kWindow) / 8;
    auto sum = bytes(0);
    for (size_t first = 0, end = map.mapped_planes(); first < end;) {
        if (length <= 4 * kRun) {
            sum = map_to_planes<1, 4>(map, first++, word, kRun, planes);
        } else if (end - first == 1) {
            sum = map_to_planes<1, 8>(map, first++, word, size, planes);
        } else if (end - first == 2) {
            sum = map_to_planes<2, 8>(map, std::exchange(first, end), word, size, planes);
        } else {
            sum = map_to_planes<3, 8>(map, std::exchange(first, first + 3), word, size, planes);
        }
    }
    if (map.has_parity_plane) {
        planes[map.planes - 1] = hn::And(has_odd_parity(sum), bytes(1));
    }
}

// Flags the syndromes that fail the overall parity check, for a code that has a LaneBdd.
HWY_INLINE ByteVec fails_parity_check(const LaneBdd& bdd, const ByteVec (&planes)[3]) {
    const int place = bdd.m * bdd.t;
    const auto bit = bytes(1 << place % 8);
    return ones_if_equal(hn::And(planes[place / 8], bit), bit);
}
