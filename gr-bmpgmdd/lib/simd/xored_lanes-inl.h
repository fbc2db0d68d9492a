// The byte shuffle from which oFEC's permutations are built.

// Row i has each lane's index within its 16-byte block, XORed with i.
alignas(kBlock) constexpr auto kXoredLanes = [] {
    std::array<std::array<uint8_t, kBlock>, kRun> rows{};
    for (size_t i = 0; i < kRun * kBlock; ++i) {
        rows[i / kBlock][i % kBlock] = static_cast<uint8_t>((i / kBlock) ^ (i % kRun));
    }
    return rows;
}();

// Lane j of the result is lane j ^ mask, where the mask is below 16.
template <class D> HWY_INLINE hn::Vec<D> with_lanes_xored(D d, hn::Vec<D> lanes, size_t mask) {
    return hn::TableLookupBytes(lanes, hn::Load(d, kXoredLanes[mask].data()));
}
