// Look-ups in the tables of a StripBdd, by byte shuffles.

// Zero for a negative index, and otherwise the entry at its low four bits.
HWY_INLINE ByteVec entries_or_zeros(const uint8_t* entries, ByteVec index) {
#if !HWY_ARCH_X86 || HWY_TARGET == HWY_EMU128
    index = hn::And(index, bytes(0x8F));
#endif
    return hn::TableLookupBytesOr0(hn::LoadDup128(StripBytes(), entries), index);
}

// The entries at an index, in some tables of `Runs` runs each.
template <size_t Runs, size_t Count>
HWY_INLINE void look_up(const ByteTable* tables, ByteVec index, ByteVec* found) {
    constexpr size_t kHalfRuns = ByteTable::kHalf / ByteTable::kRun;
    constexpr size_t kHalves = Runs > kHalfRuns ? 2 : 1;
    ByteVec sums[Count][kHalves];
    // Once this has turned negative, a run gives zero.
    auto in_run = kHalves == 2 ? hn::And(index, bytes(0x7F)) : index;
    repeated<Runs / kHalves>([&](auto run) BMPGMDD_INLINE_LAMBDA {
        repeated<Count * kHalves>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const uint8_t* entries = tables[i / kHalves].run(i % kHalves * kHalfRuns + run);
            const auto term = entries_or_zeros(entries, in_run);
            ByteVec& sum = sums[i / kHalves][i % kHalves];
            sum = run == 0 ? term : hn::Xor(sum, term);
            keep_in_register(sum);
        });
        in_run = hn::Sub(in_run, bytes(ByteTable::kRun));
        keep_in_register(in_run);
    });
    repeated<Count>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        found[i] = kHalves == 1 ? sums[i][0]
                                : if_negative(as_signed(index), sums[i][kHalves - 1], sums[i][0]);
    });
}

// a - b, modulo the order.
HWY_INLINE ByteVec difference(ByteVec a, ByteVec b, ByteVec order) {
    return hn::Add(hn::Sub(a, b), hn::AndNot(ones_if_equal(hn::Max(a, b), a), order));
}

HWY_INLINE ByteVec in_subfield_basis(const SubfieldLogs& logs, ByteVec element) {
    const auto& basis = logs.from_polynomial_basis;
    return hn::Xor(entries_or_zeros(basis[0].data(), hn::And(element, bytes(15))),
                   entries_or_zeros(basis[1].data(), hn::ShiftRight<4>(element)));
}

HWY_INLINE ByteVec position_by_subfield(const SubfieldLogs& logs, ByteVec locator) {
    const auto a = hn::ShiftRight<4>(locator);
    const auto b = hn::And(locator, bytes(15));
    const auto inverse = entries_or_zeros(logs.log_of_inverse_b.data(), b);
    const auto sum = hn::Add(entries_or_zeros(logs.log_of_a.data(), a), inverse);
    const auto quotient = hn::Min(sum, hn::Sub(sum, bytes(SubfieldLogs::kOrder)));
    const auto first_factor =
        if_negative(as_signed(inverse), entries_or_zeros(logs.position_by_a.data(), a),
                    entries_or_zeros(logs.position_by_b.data(), b));
    return difference(first_factor, entries_or_zeros(logs.log_by_quotient.data(), quotient),
                      bytes(255));
}
