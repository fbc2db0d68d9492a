// Triage (see kernels.h), with a component in each lane. After the first iterations, most
// components are codewords or have one error, and a search would only confirm this.

// The cell of an unreliable value lies near 128. The subtraction moves such cells to the lowest
// signed bytes.
bool has_weak_column(Rows cells, int level) {
    const auto first = bytes(cell::pivot(level) + 128);
    const auto end = as_signed(opaque_bytes(2 * level - 128));
    const uint8_t* rows[kLineSample];
    for (size_t i = 0; i < kLineSample; ++i) {
        rows[i] = cells[i * cells.count / kLineSample];
    }
    auto most = bytes(0);
    for (size_t column = 0; column < cells.length; column += kWidth) {
        auto count = bytes(0);
#pragma GCC unroll 8
        for (const uint8_t* row : rows) {
            const auto moved = as_signed(hn::Sub(load(row + column), first));
            count = hn::Sub(count, ones_if_greater(end, moved));
        }
        const auto last = bytes(static_cast<int>(std::min(kWidth, cells.length - column) - 1));
        most = hn::Max(most,
                       hn::And(count, ones_if_at_least(last, load(kLaneNumbers<uint8_t>.data()))));
    }
    return !hn::AllFalse(ByteTag(),
                         hn::MaskFromVec(ones_if_at_least(most, bytes(kLineSample / 2))));
}

// Lists the indices of the set bits, of which each word has up to `kWidth`. It writes eight entries
// at a time.
HWY_INLINE size_t list_set_bits(const uint64_t* words, size_t count, uint16_t* list) {
    const hn::CappedTag<uint16_t, 8> d;
    auto first = hn::Zero(d);
    uint16_t* end = list;
    for (size_t i = 0; i < count; ++i) {
        const uint64_t word = words[i];
        repeated<kWidth / 8>([&](auto eighth) BMPGMDD_INLINE_LAMBDA {
            const size_t byte = word >> 8 * eighth & 0xFF;
            hn::StoreU(hn::Add(set_bits(d, byte), first), d, end);
            end += hwy::PopCount(byte);
            first = hn::Add(first, hn::Set(d, 8));
        });
    }
    return end - list;
}

// Flags the syndromes of a single error, for t = 2. S1 is then the error's locator, and S3 is the
// locator's cube. Both are zero for an error in the parity bit.
template <size_t Runs>
HWY_INLINE ByteVec is_single_error(const Pass& pass, const LaneBdd& bdd, const ByteVec (&planes)[3],
                                   ByteVec& position) {
    const LaneField<Runs> field(bdd);
    const auto log_s1 = field.log(from_syndrome<Runs>(bdd, 0, planes[0], planes[1]));
    const auto log_s3 = field.log(from_syndrome<Runs>(bdd, 1, planes[0], planes[1]));
    position = hn::Min(log_s1, bytes(bdd.length - 1));
    const auto has_parity_bit =
        bytes(bdd.fewer_errors == LaneBdd::FewerErrors::kLeaveParityBit ? 0xFF : 0);
    const auto is_single =
        select(is_log_of_zero(log_s1), hn::And(is_log_of_zero(log_s3), has_parity_bit),
               hn::AndNot(is_not_sent(bdd, pass.known, log_s1),
                          ones_if_equal(field.thrice(log_s1), log_s3)));
    return pass.checks_parity ? hn::And(is_single, fails_parity_check(bdd, planes)) : is_single;
}

template <size_t Runs>
size_t triage_with(const Pass& pass, const LaneBdd& bdd, const Matrix& syndromes,
                   const uint8_t* pivot_by_errors, uint16_t* list) {
    const size_t vectors = padded(pass.differences.count(), kWidth) / kWidth;
    uint64_t singles[kMaxLength / kWidth];
    uint64_t others[kMaxLength / kWidth];
    alignas(kBlock) uint8_t positions[kMaxLength];
    for (size_t i = 0, first = 0; i < vectors; ++i, first += kWidth) {
        // The matrix is padded with zeros, which count as codewords.
        const ByteVec planes[3] = {load(syndromes[0] + first), load(syndromes[1] + first),
                                   load(syndromes[2] + first)};
        auto position = bytes(0);
        const auto is_codeword = ones_if_zero(hn::Or3(planes[0], planes[1], planes[2]));
        const bool may_have_singles =
            bdd.t == 2 && !hn::AllTrue(ByteTag(), hn::MaskFromVec(is_codeword));
        const auto is_single =
            may_have_singles ? is_single_error<Runs>(pass, bdd, planes, position) : bytes(0);
        const auto is_settled = hn::Or(is_single, is_codeword);
        hn::StoreU(select(is_single, bytes(pivot_by_errors[1]), bytes(pivot_by_errors[0])),
                   ByteTag(), pass.pivots + first);
        store(position, positions + first);
        singles[i] = bits_of(ByteTag(), hn::MaskFromVec(is_single));
        others[i] = ~bits_of(ByteTag(), hn::MaskFromVec(is_settled));
    }
    others[vectors - 1] &=
        ~uint64_t{0} >> (64 - kWidth + vectors * kWidth - pass.differences.count());
    uint8_t* const words = pass.differences[0];
    const size_t pitch = pass.differences.pitch();
    for (size_t i = 0, end = list_set_bits(singles, vectors, list); i < end; ++i) {
        const size_t component = list[i];
        const size_t position = positions[component];
        words[component * pitch + byte_of(position)] ^= 1 << bit_of(position);
    }
    return list_set_bits(others, vectors, list);
}

size_t triage(const Pass& pass, const LaneBdd& bdd, const Matrix& syndromes,
              const uint8_t* pivot_by_errors, uint16_t* list) {
    return with_runs_of(bdd, [&](auto runs) BMPGMDD_INLINE_LAMBDA {
        return triage_with<runs>(pass, bdd, syndromes, pivot_by_errors, list);
    });
}
