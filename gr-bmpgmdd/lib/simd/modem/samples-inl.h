// The radio link's most time-consuming loops.

template <class D> HWY_INLINE auto fold_to_four(D /*d*/, hn::Vec<D> lanes) {
    if constexpr (kLanes<D> == 4) {
        return lanes;
    } else {
        return hn::Add(hn::LowerHalf(hn::Half<D>(), lanes), hn::UpperHalf(hn::Half<D>(), lanes));
    }
}

void filter(const Polyphase& table, const Symbol* values, double first, double step, size_t count,
            Symbol* out) {
    using D = UpTo256<float>;
    using Quad = hn::CappedTag<float, 4>;
    constexpr double kUnit = 0x1p32;
    const size_t length = 2 * table.span;
    const auto* parts = reinterpret_cast<const float*>(values);
    auto time = static_cast<uint64_t>((first + 0.5 / static_cast<double>(table.phases)) * kUnit);
    const auto stride = static_cast<uint64_t>(std::llround(step * kUnit));

    // Returns two partial sums of the next output, in the order I, Q, I, Q.
    const auto next_sums = [&, taps = table.taps, phases = table.phases]() BMPGMDD_INLINE_LAMBDA {
        const float* from = parts + 2 * (time >> 32);
        const float* weights = taps + length * ((time & UINT32_MAX) * phases >> 32);
        time += stride;
        auto sums = hn::Zero(D());
        for (size_t i = 0; i < length; i += kLanes<D>) {
            sums = hn::MulAdd(hn::LoadU(D(), from + i), hn::LoadU(D(), weights + i), sums);
        }
        return fold_to_four(D(), sums);
    };
    for (size_t i = 0; i < count; i += 2) {
        const auto a = next_sums();
        const auto b = i + 1 < count ? next_sums() : a;
        const auto pair =
            hn::Add(hn::ConcatLowerLower(Quad(), b, a), hn::ConcatUpperUpper(Quad(), b, a));
        auto* const to = reinterpret_cast<float*>(out + i);
        if (i + 1 < count) {
            hn::StoreU(pair, Quad(), to);
        } else {
            hn::StoreU(hn::LowerHalf(hn::Half<Quad>(), pair), hn::Half<Quad>(), to);
        }
    }
}

void phasors(const Symbol* values, size_t count, Symbol* out) {
    const FloatTag d;
    auto* const parts = reinterpret_cast<float*>(out);
    in_runs<kFloats / 2>(
        values, count, [&](const Symbol* at, size_t first, size_t used) BMPGMDD_INLINE_LAMBDA {
            const auto value = hn::LoadU(d, reinterpret_cast<const float*>(at));
            const auto square = hn::MulAdd(value, value, hn::Set(d, 1e-37F));
            const auto unit = hn::Mul(
                value, hn::ApproximateReciprocalSqrt(hn::Add(square, hn::Reverse2(d, square))));
            float rest[kFloats];
            hn::StoreU(unit, d, used == kFloats / 2 ? parts + 2 * first : rest);
            if (used < kFloats / 2) {
                std::copy_n(rest, 2 * used, parts + 2 * first);
            }
        });
}

void sum_with_signs(const int8_t* values, const int8_t* signs, size_t terms, size_t count,
                    int16_t* sums) {
    using D = Full<int8_t>;
    using Wide = hn::Repartition<int16_t, D>;
    constexpr size_t kParallel = 4;
    constexpr size_t kRun = 16; // the sum of this many terms still fits a byte
    for (size_t first = 0; first < count; first += kParallel * kLanes<D>) {
        std::fill_n(sums + first, kParallel * kLanes<D>, 0);
        for (size_t start = 0; start < terms; start += kRun) {
            hn::Vec<D> run[kParallel];
            unrolled<kParallel>([&](auto i) BMPGMDD_INLINE_LAMBDA { run[i] = hn::Zero(D()); });
            for (size_t term = start; term < std::min(terms, start + kRun); ++term) {
                const int8_t* from = values + first + 2 * term;
                const bool adds = signs[term] > 0;
                unrolled<kParallel>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                    const auto lanes = hn::LoadU(D(), from + i * kLanes<D>);
                    run[i] = adds ? hn::Add(run[i], lanes) : hn::Sub(run[i], lanes);
                });
            }
            unrolled<2 * kParallel>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                const auto half = i % 2 == 0 ? hn::LowerHalf(hn::Half<D>(), run[i / 2])
                                             : hn::UpperHalf(hn::Half<D>(), run[i / 2]);
                int16_t* const at = sums + first + i * kLanes<Wide>;
                hn::StoreU(hn::Add(hn::LoadU(Wide(), at), hn::PromoteTo(Wide(), half)), Wide(), at);
            });
        }
    }
}
