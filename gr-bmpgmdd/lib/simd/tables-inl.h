// Look-ups in the tables of tables.h.

// In each block, returns zero for a negative index, and otherwise the entry that the index's low
// four bits select.
HWY_INLINE ByteVec entries_or_zeros(ByteVec entries, ByteVec index) {
#if !HWY_ARCH_X86 || HWY_TARGET == HWY_EMU128
    index = hn::And(index, bytes(0x8F));
#endif
    return hn::TableLookupBytesOr0(entries, index);
}

HWY_INLINE ByteVec look_up(const ShortTable& table, ByteVec index) {
    return entries_or_zeros(load_in_each_block(table.data()), index);
}

// Looks up a table of `Runs` runs. run_at(i) returns run i for each block. Each run is shuffled by
// the index's low bits, and a tree of selections by the higher bits picks the result. The top bit
// needs no selection, since it makes a shuffle return zero.
template <size_t Runs, class RunAt> HWY_INLINE ByteVec look_up_runs(RunAt run_at, ByteVec index) {
    static_assert(Runs == 4 || Runs == 8 || Runs == 16);
    const auto upper_index = hn::Xor(index, bytes(0x80));
    const auto bit6 = hn::Add(index, index);
    const auto bit5 = hn::Add(bit6, bit6);
    const auto bit4 = hn::Add(bit5, bit5);
    const auto one = [&](size_t run) BMPGMDD_INLINE_LAMBDA {
        const auto lower = entries_or_zeros(run_at(run), index);
        return Runs == 16 ? hn::Or(lower, entries_or_zeros(run_at(run + 8), upper_index)) : lower;
    };
    const auto four = [&](size_t run) BMPGMDD_INLINE_LAMBDA {
        return if_negative(as_signed(bit5),
                           if_negative(as_signed(bit4), one(run + 3), one(run + 2)),
                           if_negative(as_signed(bit4), one(run + 1), one(run)));
    };
    return Runs == 4 ? four(0) : if_negative(as_signed(bit6), four(4), four(0));
}

// The index must lie within `Runs` runs.
template <size_t Runs> HWY_INLINE ByteVec look_up(const ByteTable& table, ByteVec index) {
#if HWY_TARGET == HWY_AVX3_DL
    return {look_up_by_vbmi<Runs * kRun>(table.data(), index.raw)};
#else
    return look_up_runs<Runs>(
        [&](size_t run) BMPGMDD_INLINE_LAMBDA { return load_in_each_block(&table[run * kRun]); },
        index);
#endif
}

// With `Bits` of 4, the bytes must be below 16.
template <size_t Bits = 8> HWY_INLINE ByteVec mapped(const LinearMap& map, ByteVec lanes) {
#if HWY_TARGET == HWY_AVX3_DL
    return {map_by_gfni(map, lanes.raw)};
#else
    return Bits <= 4 ? look_up(map.by_nibble[0], lanes)
                     : hn::Xor(look_up(map.by_nibble[0], hn::And(lanes, bytes(15))),
                               look_up(map.by_nibble[1], hn::ShiftRight<4>(lanes)));
#endif
}
