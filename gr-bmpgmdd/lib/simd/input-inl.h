// From soft values to cells. Both kernels work on the upper halves of floats, which keep their
// order and are twice as many to a vector.

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const float* values) {
    return hn::LoadU(d, values);
}

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const int8_t* values) {
    const auto bytes = hn::LoadU(hn::Rebind<int8_t, D>(), values);
    return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), bytes));
}

template <class D, class V> HWY_INLINE hn::Vec<D> upper_halves(D d, V first, V second) {
    const hn::RebindToUnsigned<D> du;
    return hn::BitCast(d, hn::ConcatOdd(du, hn::BitCast(du, second), hn::BitCast(du, first)));
}

constexpr int16_t kInfinityHalf = 0x7F80;
constexpr int16_t kMagnitudeHalf = 0x7FFF;

HWY_INLINE int count_below(const int16_t* keys, size_t count, int16_t limit) {
    using D = UpTo256<int16_t>;
    const D d;
    auto counts = hn::Zero(d);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i += kLanes<D>) {
        counts =
            hn::Sub(counts, hn::VecFromMask(d, hn::Lt(hn::Load(d, keys + i), hn::Set(d, limit))));
    }
    return hn::GetLane(hn::SumOfLanes(d, counts));
}

template <class Soft> Quartile lower_quartile(const Soft* values, size_t count) {
    constexpr size_t kRun = 16;
    constexpr size_t kMaxRuns = 128;
    using D = UpTo256<int16_t>;
    const D d;
    const UpTo256<float> df;

    alignas(kBlock) int16_t keys[kRun * kMaxRuns];
    const size_t runs = std::min(kMaxRuns, count / kRun);
    // An odd number of runs apart, so that the sample does not stay in a few columns.
    const size_t spacing = kRun * ((count / kRun / runs - 1) | 1);
    for (size_t run = 0; run < runs; ++run) {
        for (size_t i = 0; i < kRun; i += kLanes<D>) {
            const Soft* at = values + run * spacing + i;
            const auto halves =
                upper_halves(d, load_soft(df, at), load_soft(df, at + kLanes<D> / 2));
            const auto key = hn::And(halves, hn::Set(d, kMagnitudeHalf));
            const auto erased =
                hn::Or(hn::Eq(key, hn::Zero(d)), hn::Gt(key, hn::Set(d, kInfinityHalf)));
            hn::Store(hn::IfThenElse(erased, hn::Set(d, kMagnitudeHalf), key), d,
                      keys + run * kRun + i);
        }
    }

    const int known = count_below(keys, runs * kRun, kMagnitudeHalf);
    if (known == 0) {
        return {0, true};
    }
    int quartile = 0;
    for (int bit = 1 << 14; bit != 0; bit >>= 1) {
        const int below = count_below(keys, runs * kRun, static_cast<int16_t>(quartile | bit));
        quartile |= bit & -static_cast<int>(below <= known / 4);
    }
    Quartile result{0, count_below(keys, runs * kRun, static_cast<int16_t>(quartile)) == 0};
    const uint32_t bits = static_cast<uint32_t>(quartile) << 16;
    std::memcpy(&result.magnitude, &bits, sizeof bits);
    return result;
}

// For |y| < 128, the upper half of the float 384 + y is kZeroHalf + floor(y / 2).
constexpr float kLevelBias = 384;
constexpr int16_t kZeroHalf = 0x43C0;

template <class D8> class Quantiser {
public:
    // Negated, so that zero, which falls with the positive values, is a 0.
    HWY_INLINE Quantiser(float scale, int ceiling)
        : factor_(hn::Set(DF(), -scale * cell::kUnitsPerLlr)),
          lowest_(hn::Set(D16(), static_cast<int16_t>(kZeroHalf - 1 - ceiling / 2))),
          highest_(hn::Set(D16(), static_cast<int16_t>(kZeroHalf + ceiling / 2))) {}

    template <class Soft> HWY_INLINE void operator()(const Soft* values, uint8_t* cells) const {
        // The processor's own prefetching stops at the end of each page.
        constexpr size_t kPage = 4096;
        prefetch<(kLanes<D8> * sizeof(Soft) + kBlock - 1) / kBlock>(
            reinterpret_cast<uintptr_t>(values) + kPage);

        const D8 d;
        const auto odd = hn::ShiftLeft<8>(halves(values + kLanes<DF>));
        const auto mixed = hn::OrAnd(odd, halves(values), hn::Set(D16(), 0xFF));
        const auto levels = unmix(hn::BitCast(d, mixed));
        // Doubled, the level of a 0 is its cell, and the level of a 1 is its cell's complement.
        const hn::RebindToSigned<D8> di;
        const auto doubled = hn::BitCast(di, hn::Add(levels, levels));
        const auto is_one = hn::VecFromMask(di, hn::Gt(doubled, hn::Set(di, -1)));
        hn::StoreU(hn::BitCast(d, hn::Xor(doubled, is_one)), d, cells);
    }

private:
    using D16 = hn::Repartition<int16_t, D8>;
    using D32 = hn::Repartition<int32_t, D8>;
    using DF = hn::Repartition<float, D8>;

    template <class Soft> HWY_INLINE hn::Vec<D32> biased(const Soft* values) const {
        const auto y = hn::Mul(load_soft(DF(), values), factor_);
        // One step down keeps the sign of a value so small that the sum would lose it.
        const auto step = hn::BitCast(D32(), hn::VecFromMask(DF(), hn::Lt(y, hn::Zero(DF()))));
        return hn::Add(hn::BitCast(D32(), hn::Add(y, hn::Set(DF(), kLevelBias))), step);
    }

    // Byte j of 32-bit lane i came from lane i of vector j. This puts the four back in a row.
    HWY_INLINE hn::Vec<D8> unmix(hn::Vec<D8> mixed) const {
        alignas(16) static constexpr uint8_t kByVector[16] = {0, 4, 8,  12, 1, 5, 9,  13,
                                                              2, 6, 10, 14, 3, 7, 11, 15};
        static constexpr auto kByBlock = [] {
            constexpr size_t kBlocks = kLanes<D8> / 16;
            std::array<int32_t, kLanes<D32>> lanes{};
            for (size_t i = 0; i < lanes.size(); ++i) {
                lanes[i] = static_cast<int32_t>(i % kBlocks * 4 + i / kBlocks);
            }
            return lanes;
        }();
        const auto grouped =
            hn::BitCast(D32(), hn::TableLookupBytes(mixed, hn::LoadDup128(D8(), kByVector)));
        return hn::BitCast(
            D8(), hn::TableLookupLanes(grouped, hn::SetTableIndices(D32(), kByBlock.data())));
    }

    // Of one vector in the even lanes, and of the one two further on in the odd lanes.
    template <class Soft> HWY_INLINE hn::Vec<D16> halves(const Soft* values) const {
        const D16 d;
        auto half = hn::OddEven(hn::BitCast(d, biased(values + kLanes<D16>)),
                                hn::BitCast(d, hn::ShiftRight<16>(biased(values))));
        if constexpr (hwy::IsFloat<Soft>()) {
            const auto magnitude = hn::And(half, hn::Set(d, kMagnitudeHalf));
            const auto is_nan = hn::Gt(magnitude, hn::Set(d, kInfinityHalf));
            half = hn::IfThenElse(is_nan, hn::Set(d, kZeroHalf), half);
        }
        return hn::Min(hn::Max(half, lowest_), highest_);
    }

    hn::Vec<DF> factor_;
    hn::Vec<D16> lowest_;
    hn::Vec<D16> highest_;
};

template <class D, class Soft>
HWY_INLINE void quantise_with(const Soft* values, float scale, int ceiling, Matrix& cells) {
    const size_t rows = cells.rows();
    const size_t columns = cells.columns();
    if constexpr (kLanes < D >> 16) {
        if (columns < kLanes<D>) {
            quantise_with<hn::CappedTag<uint8_t, kLanes<D> / 2>>(values, scale, ceiling, cells);
            return;
        }
    }
    const Quantiser<D> convert(scale, ceiling);
    for (size_t row = 0; row < rows; ++row, values += columns) {
        uint8_t* out = cells[row];
        if (columns < kLanes<D>) {
            Soft short_row[kLanes<D>] = {};
            std::copy_n(values, columns, short_row);
            convert(short_row, out);
            std::fill(out + columns, out + kLanes<D>, cell::kPadding);
            continue;
        }
        // The last vector of a row overlaps the one before it.
        const size_t last = columns - kLanes<D>;
        for (size_t at = 0; at < last; at += kLanes<D>) {
            convert(values + at, out + at);
        }
        convert(values + last, out + last);
    }
}

template <class Soft> void quantise(const Soft* values, float scale, int ceiling, Matrix& cells) {
    quantise_with<Full<uint8_t>>(values, scale, ceiling, cells);
}

void slice(const float* values, size_t count, uint8_t* bits) {
    using D = Full<uint8_t>;
    constexpr size_t kQuarter = kLanes<D> / 4;
    const D d;
    const auto halves = [](const float* at) BMPGMDD_INLINE_LAMBDA {
        const hn::Repartition<float, D> df;
        return hn::BitCast(D(), upper_halves(hn::Repartition<int16_t, D>(), hn::LoadU(df, at),
                                             hn::LoadU(df, at + kQuarter)));
    };
    size_t i = 0;
    for (; i + kLanes<D> <= count; i += kLanes<D>) {
        const auto tops = hn::ConcatOdd(d, halves(values + i + 2 * kQuarter), halves(values + i));
        hn::StoreU(hn::ShiftRight<7>(hn::Not(tops)), d, bits + i);
    }
    for (; i < count; ++i) {
        bits[i] = std::signbit(values[i]) ? 0 : 1;
    }
}
