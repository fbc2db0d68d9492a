// Arithmetic on arrays of complex values. I and Q alternate in a vector.

constexpr size_t kSymbols = kFloats / 2;

HWY_INLINE FloatVec load_symbols(const Symbol* from) {
    return hn::LoadU(FloatTag(), reinterpret_cast<const float*>(from));
}

HWY_INLINE FloatVec copies_of(Symbol value) {
    return hn::OddEven(hn::Set(FloatTag(), value.imag()), hn::Set(FloatTag(), value.real()));
}

HWY_INLINE FloatVec conjugate(FloatVec values) { return hn::Xor(values, copies_of({0.0F, -0.0F})); }

HWY_INLINE FloatVec times_conjugate(FloatVec a, FloatVec b) {
    const auto crossed = conjugate(hn::Mul(hn::Reverse2(FloatTag(), a), hn::DupOdd(b)));
    return hn::MulAdd(a, hn::DupEven(b), crossed);
}

// Computes out = result(a, b), one vector at a time and in order. `out` may be `a` or `b`.
template <class Result>
HWY_INLINE void combine(const Symbol* a, const Symbol* b, size_t count, Symbol* out,
                        Result result) {
    const FloatTag d;
    size_t first = 0;
    for (; first + kSymbols <= count; first += kSymbols) {
        hn::StoreU(result(load_symbols(a + first), load_symbols(b + first)), d,
                   reinterpret_cast<float*>(out + first));
    }
    if (first < count) {
        Symbol rest[2][kSymbols] = {};
        const size_t left = count - first;
        for (size_t i = 0; i < kSymbols; ++i) {
            rest[0][i] = a[first + std::min(i, left - 1)];
            rest[1][i] = b[first + std::min(i, left - 1)];
        }
        hn::StoreU(result(load_symbols(rest[0]), load_symbols(rest[1])), d,
                   reinterpret_cast<float*>(rest[0]));
        std::copy_n(rest[0], left, out + first);
    }
}

void multiply_conjugate(const Symbol* a, const Symbol* b, size_t count, Symbol factor,
                        Symbol* out) {
    const auto factors = copies_of(std::conj(factor));
    combine(a, b, count, out, [&](FloatVec x, FloatVec y) BMPGMDD_INLINE_LAMBDA {
        return times_conjugate(times_conjugate(x, y), factors);
    });
}

void decay_and_add(const Symbol* values, size_t count, float decay, Symbol* sums) {
    const FloatTag d;
    combine(sums, values, count, sums, [&](FloatVec sum, FloatVec value) BMPGMDD_INLINE_LAMBDA {
        // The small term keeps silence from decaying into denormals, which are slow.
        return hn::MulAdd(sum, hn::Set(d, decay), hn::Add(value, hn::Set(d, 1e-9F)));
    });
}

void rotate(Symbol* values, size_t count, Symbol first, std::complex<double> step) {
    // The product is written out, since std::complex's product checks for infinities.
    const auto times = [](std::complex<double> a, std::complex<double> b) {
        return std::complex<double>(a.real() * b.real() - a.imag() * b.imag(),
                                    a.real() * b.imag() + a.imag() * b.real());
    };
    // The tone is stored as its conjugate. To reach step^i, element i is multiplied by step^(2^j)
    // for each bit j that is set in i.
    auto tone = copies_of(std::conj(first));
    const hn::RebindToSigned<FloatTag> di;
    const auto lanes = hn::Load(di, kLaneNumbers<int32_t>.data());
    for (size_t known = 1; known < kSymbols; known *= 2, step = times(step, step)) {
        const auto takes = hn::TestBit(lanes, hn::Set(di, static_cast<int32_t>(2 * known)));
        tone = hn::IfThenElse(hn::RebindMask(FloatTag(), takes),
                              times_conjugate(tone, copies_of(Symbol(step))), tone);
    }
    // Two tones alternate, so that neither waits for its previous product.
    auto next = times_conjugate(tone, copies_of(Symbol(step)));
    const auto leap = copies_of(Symbol(times(step, step)));
    combine(values, values, count, values,
            [&](FloatVec x, FloatVec /*same*/) BMPGMDD_INLINE_LAMBDA {
                const auto now = tone;
                tone = next;
                next = times_conjugate(now, leap);
                return times_conjugate(x, now);
            });
}

void derotate_by_line(const Symbol* values, size_t count, Symbol first, Symbol slope, Symbol* out) {
    const FloatTag d;
    const hn::RebindToSigned<FloatTag> di;
    const auto places =
        hn::ConvertTo(d, hn::ShiftRight<1>(hn::Load(di, kLaneNumbers<int32_t>.data())));
    auto line = hn::MulAdd(places, copies_of(slope), copies_of(first));
    const auto leap = copies_of(slope * static_cast<float>(kSymbols));
    combine(values, values, count, out, [&](FloatVec x, FloatVec /*same*/) BMPGMDD_INLINE_LAMBDA {
        return times_conjugate(x, std::exchange(line, hn::Add(line, leap)));
    });
}

void soft_signs(const Symbol* values, size_t count, Symbol factors, Symbol* out) {
    const FloatTag d;
    combine(values, values, count, out, [&](FloatVec x, FloatVec /*same*/) BMPGMDD_INLINE_LAMBDA {
        const auto bounded =
            hn::Clamp(hn::Mul(x, copies_of(factors)), hn::Set(d, -3), hn::Set(d, 3));
        const auto square = hn::Mul(bounded, bounded);
        return hn::Div(hn::Mul(bounded, hn::Add(square, hn::Set(d, 27))),
                       hn::MulAdd(square, hn::Set(d, 9), hn::Set(d, 27)));
    });
}

void soft_symbols(const Symbol* values, size_t count, const Symbol* points, size_t point_count,
                  float gain, float precision, Symbol* means, Symbol* squares) {
    const FloatTag d;
    for (size_t first = 0; first < count; first += kSymbols) {
        const auto scaled = hn::Mul(load_symbols(values + first), hn::Set(d, gain));
        // The lanes of I and of Q both get the log-likelihood of their symbol.
        FloatVec metrics[kMostSoftPoints];
        auto best = hn::Set(d, std::numeric_limits<float>::lowest());
        for (size_t i = 0; i < point_count; ++i) {
            const auto point = copies_of(points[i]);
            const auto parts = hn::Mul(point, hn::NegMulAdd(point, hn::Set(d, precision), scaled));
            metrics[i] = hn::Add(parts, hn::Reverse2(d, parts));
            best = hn::Max(best, metrics[i]);
        }
        auto weights = hn::Zero(d);
        auto sum = hn::Zero(d);
        auto sum_of_squares = hn::Zero(d);
        for (size_t i = 0; i < point_count; ++i) {
            const auto point = copies_of(points[i]);
            const auto weight = likelihood_of(hn::Sub(metrics[i], best));
            weights = hn::Add(weights, weight);
            sum = hn::MulAdd(weight, point, sum);
            sum_of_squares = hn::MulAdd(weight, hn::Mul(point, point), sum_of_squares);
        }
        hn::StoreU(hn::Div(sum, weights), d, reinterpret_cast<float*>(means + first));
        hn::StoreU(hn::Div(sum_of_squares, weights), d, reinterpret_cast<float*>(squares + first));
    }
}

Symbol correlate(const Symbol* a, const Symbol* b, size_t count) {
    const FloatTag d;
    constexpr size_t kParallel = 4;
    constexpr size_t kRun = kParallel * kFloats / 2;
    FloatVec straight[kParallel];
    FloatVec crossed[kParallel];
    unrolled<kParallel>([&](auto i)
                            BMPGMDD_INLINE_LAMBDA { straight[i] = crossed[i] = hn::Zero(d); });
    size_t first = 0;
    for (; first + kRun <= count; first += kRun) {
        unrolled<kParallel>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto x = hn::LoadU(d, reinterpret_cast<const float*>(a + first) + i * kFloats);
            const auto y = hn::LoadU(d, reinterpret_cast<const float*>(b + first) + i * kFloats);
            straight[i] = hn::MulAdd(x, y, straight[i]);
            crossed[i] = hn::MulAdd(hn::Reverse2(d, x), y, crossed[i]);
        });
    }
    const auto sum_of = [](const FloatVec* four) BMPGMDD_INLINE_LAMBDA {
        return hn::Add(hn::Add(four[0], four[1]), hn::Add(four[2], four[3]));
    };
    auto real = static_cast<float>(total(sum_of(straight)));
    auto imaginary =
        static_cast<float>(total(hn::OddEven(hn::Neg(sum_of(crossed)), sum_of(crossed))));
    for (; first < count; ++first) {
        real += a[first].real() * b[first].real() + a[first].imag() * b[first].imag();
        imaginary += a[first].imag() * b[first].real() - a[first].real() * b[first].imag();
    }
    return {real, imaginary};
}

void correlate_along(const Symbol* values, const Symbol* taps, size_t span, size_t count,
                     Symbol* out) {
    const FloatTag d;
    constexpr size_t kParallel = 4;
    constexpr size_t kRun = kParallel * kFloats / 2;
    static_assert(kRun <= kCorrelationRun);
    for (size_t first = 0; first < count; first += kRun) {
        FloatVec by_real[kParallel];
        FloatVec by_imaginary[kParallel];
        unrolled<kParallel>(
            [&](auto i) BMPGMDD_INLINE_LAMBDA { by_real[i] = by_imaginary[i] = hn::Zero(d); });
        for (size_t tap = 0; tap < span; ++tap) {
            const auto* const from = reinterpret_cast<const float*>(values + first + tap);
            unrolled<kParallel>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                const auto x = hn::LoadU(d, from + i * kFloats);
                by_real[i] = hn::MulAdd(x, hn::Set(d, taps[tap].real()), by_real[i]);
                by_imaginary[i] = hn::MulAdd(x, hn::Set(d, taps[tap].imag()), by_imaginary[i]);
            });
        }
        Symbol rest[kRun];
        const bool is_whole = first + kRun <= count;
        auto* const to = reinterpret_cast<float*>(is_whole ? out + first : rest);
        unrolled<kParallel>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto swapped = hn::Reverse2(d, by_imaginary[i]);
            hn::StoreU(hn::Add(by_real[i], hn::OddEven(hn::Neg(swapped), swapped)), d,
                       to + i * kFloats);
        });
        if (!is_whole) {
            std::copy_n(rest, count - first, out + first);
        }
    }
}
