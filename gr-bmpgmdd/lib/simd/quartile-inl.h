// The scale of a frame. It is found from the upper halves of floats, which keep their order and are
// twice as many to a vector.

constexpr int16_t kInfinityHalf = 0x7F80;
constexpr int16_t kMagnitudeHalf = 0x7FFF;

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const float* values) {
    return hn::LoadU(d, values);
}

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const int8_t* values) {
    const auto bytes = hn::LoadU(hn::Rebind<int8_t, D>(), values);
    return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), bytes));
}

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
