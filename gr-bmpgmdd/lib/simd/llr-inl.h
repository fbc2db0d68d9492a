// From symbols to LLRs.

void multiply(const float* in, size_t count, float factor, float* out) {
    using D = Full<float>;
    const D d;
    constexpr size_t kRun = 128;
    in_streams(count / kRun, [=](size_t run) BMPGMDD_INLINE_LAMBDA {
        unrolled<kRun / kLanes<D>>([=](auto i) BMPGMDD_INLINE_LAMBDA {
            const size_t at = run * kRun + i * kLanes<D>;
            hn::StoreU(hn::Mul(hn::LoadU(d, in + at), hn::Set(d, factor)), d, out + at);
        });
    });
    for (size_t i = count / kRun * kRun; i < count; ++i) {
        out[i] = in[i] * factor;
    }
}

// In doubles, where the fourth power of any float fits.
Moments moments(const float* values, size_t count) {
    using D = Full<double>;
    const D d;
    const hn::Rebind<float, D> narrow;
    auto known = hn::Zero(d);
    auto second = hn::Zero(d);
    auto fourth = hn::Zero(d);
    const auto add = [&](const float* at) HWY_ATTR {
        const auto value = hn::PromoteTo(d, hn::LoadU(narrow, at));
        const auto square = hn::IfThenElseZero(hn::IsFinite(value), hn::Mul(value, value));
        known = hn::Add(known, hn::IfThenElseZero(hn::Gt(square, hn::Zero(d)), hn::Set(d, 1)));
        second = hn::Add(second, square);
        fourth = hn::MulAdd(square, square, fourth);
    };
    size_t i = 0;
    for (; i + kLanes<D> <= count; i += kLanes<D>) {
        add(values + i);
    }
    float rest[kLanes<D>] = {};
    std::copy(values + i, values + count, rest);
    add(rest);
    return {hn::GetLane(hn::SumOfLanes(d, known)), hn::GetLane(hn::SumOfLanes(d, second)),
            hn::GetLane(hn::SumOfLanes(d, fourth))};
}

// ln of the sum of exp(metric) over the points whose label has `value` in the bits of `mask`.
template <class D>
HWY_INLINE hn::Vec<D> log_sum(D d, const hn::Vec<D>* metrics, int points, int mask, int value) {
    auto largest = metrics[value];
    if (points == 2) {
        return largest;
    }
    for (int label = value; label < points; label = (((label | mask) + 1) & ~mask) | value) {
        largest = hn::Max(largest, metrics[label]);
    }
    auto sum = hn::Zero(d);
    for (int label = value; label < points; label = (((label | mask) + 1) & ~mask) | value) {
        // The floor keeps denormals, which are slow, out of the sum.
        sum = hn::Add(sum, hn::Exp(d, hn::Max(hn::Sub(metrics[label], largest), hn::Set(d, -40))));
    }
    return hn::Add(largest, hn::Log(d, sum));
}

void demap(const float* symbols, size_t count, const float* points, int bits, float noise_variance,
           float* llrs) {
    using D = Full<float>;
    const D d;
    const int point_count = 1 << bits;
    hn::Vec<D> metrics[1 << kMaxBitsPerSymbol];
    for (size_t first = 0; first < count; first += kLanes<D>) {
        const size_t used = std::min(kLanes<D>, count - first);
        float lanes[2 * kLanes<D>] = {};
        std::copy_n(symbols + 2 * first, 2 * used, lanes);
        hn::Vec<D> real;
        hn::Vec<D> imaginary;
        hn::LoadInterleaved2(d, lanes, real, imaginary);
        const auto known = hn::And(hn::IsFinite(real), hn::IsFinite(imaginary));

        // -|y - x|^2 / variance, less the term in y alone, which cancels.
        for (int label = 0; label < point_count; ++label) {
            const float x = points[2 * label];
            const float y = points[2 * label + 1];
            const auto energy = hn::Set(d, -(x / noise_variance * x + y / noise_variance * y));
            metrics[label] =
                hn::MulAdd(real, hn::Set(d, 2 * x / noise_variance),
                           hn::MulAdd(imaginary, hn::Set(d, 2 * y / noise_variance), energy));
        }
        for (int bit = 0; bit < bits; ++bit) {
            const int mask = point_count >> (bit + 1);
            const auto llr = hn::Sub(log_sum(d, metrics, point_count, mask, mask),
                                     log_sum(d, metrics, point_count, mask, 0));
            hn::StoreU(hn::IfThenElseZero(known, llr), d, lanes);
            for (size_t i = 0; i < used; ++i) {
                llrs[(first + i) * bits + bit] = lanes[i];
            }
        }
    }
}
