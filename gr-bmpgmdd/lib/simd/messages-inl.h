// Kernels on the messages between rows and columns, mu = w * decision + L.

// Up to 64 places in one component.
struct PlaceSet {
    uint64_t bits;
    cell::Place first;
};

// Takes one place from each set in turn, which leaves no branch to mispredict.
HWY_INLINE cell::Place* drain(PlaceSet* sets, size_t count, cell::Place* places) {
    while (count > 0) {
        size_t left = 0;
        for (size_t i = 0; i < count; ++i) {
            const PlaceSet set = sets[i];
            const size_t position =
                set.first.position + hwy::Num0BitsBelowLS1Bit_Nonzero64(set.bits);
            *places++ = {set.first.component, static_cast<uint16_t>(position)};
            const uint64_t rest = set.bits & (set.bits - 1);
            sets[left] = {rest, set.first};
            left += static_cast<size_t>(rest != 0);
        }
        count = left;
    }
    return places;
}

size_t overruled(const Matrix& cells, const uint8_t* pivots, const uint16_t* rows, size_t count,
                 cell::Place* places) {
    using D = Full<uint8_t>;
    constexpr size_t kSets = 256;
    const D d;
    const size_t columns = cells.columns();
    PlaceSet sets[kSets];
    size_t used = 0;
    cell::Place* end = places;
    for (size_t i = 0; i < count; ++i) {
        const uint16_t row = rows[i];
        const uint8_t* lanes = cells[row];
        const auto pivot = hn::Set(d, pivots[row]);
        for (size_t at = 0; at < columns; at += 64) {
            uint64_t upheld = 0;
#pragma GCC unroll 4
            for (size_t lane = 0; lane < 64; lane += kLanes<D>) {
                const auto value = hn::Load(d, lanes + at + lane);
                upheld |= bits_of(d, hn::Eq(hn::Max(value, pivot), value)) << lane;
            }
            sets[used] = {~upheld, {row, static_cast<uint16_t>(at)}};
            used += static_cast<size_t>(~upheld != 0);
        }
        if (used + padded(columns) / 64 >= kSets) {
            end = drain(sets, used, end);
            used = 0;
        }
    }
    return drain(sets, used, end) - places;
}

uint32_t spread(const uint8_t* cells, const uint8_t* pivots, size_t length, int floor,
                uint16_t* reliabilities) {
    // round(kMassUnit * exp(-i / 4))
    alignas(16) static constexpr uint8_t kMass[32] = {
        255, 199, 155, 120, 94, 73, 57, 44, 35, 27, 21, 16, 13, 10, 8, 6,
        5,   4,   3,   2,   2,  1,  1,  1,  1,  0,  0,  0,  0,  0,  0, 0};
    using D = Full<uint8_t>;
    const D d;
    const hn::Half<D> half;
    const hn::Repartition<uint16_t, D> wide;
    ByteSum<D> sum;
    for (size_t at = 0; at < length; at += kLanes<D>) {
        const auto reliability = reliabilities_at(d, cells + at, pivots + at);
        hn::StoreU(hn::PromoteTo(wide, hn::LowerHalf(half, reliability)), wide, reliabilities + at);
        hn::StoreU(hn::PromoteTo(wide, hn::UpperHalf(half, reliability)), wide,
                   reliabilities + at + kLanes<D> / 2);

        const auto above = hn::SaturatedSub(reliability, hn::Set(d, static_cast<uint8_t>(floor)));
        const auto step = hn::Min(hn::AverageRound(above, hn::Zero(d)), hn::Set(d, 31));
        const auto entry = hn::And(step, hn::Set(d, 15));
        sum.add(hn::IfThenElse(hn::Eq(step, entry),
                               hn::TableLookupBytes(hn::LoadDup128(d, kMass), entry),
                               hn::TableLookupBytes(hn::LoadDup128(d, kMass + 16), entry)));
    }
    return static_cast<uint32_t>(sum.total());
}

void reinforce(const uint8_t* channel, int weight, size_t length, uint8_t* cells) {
    using D = Full<uint8_t>;
    const D d;
    const auto one = hn::Set(d, 1);
    const auto pivot = hn::Set(d, cell::pivot(weight));
    for (size_t at = 0; at < length; at += kLanes<D>) {
        const auto decision = hn::And(hn::Load(d, cells + at), one);
        const auto received = hn::Load(d, channel + at);
        const auto flipped = hn::TestBit(hn::Xor(received, decision), one);
        const auto value = hn::Or(hn::IfThenElse(flipped, hn::Not(received), received), one);
        const auto level = hn::Min(distance<D>(value, pivot), hn::Set(d, cell::kMaxLevel));
        const auto bit = hn::Xor(decision, hn::IfThenElseZero(hn::Lt(value, pivot), one));
        hn::Store(hn::Or3(hn::AndNot(one, level), bit, hn::Set(d, 0x80)), d, cells + at);
    }
}
