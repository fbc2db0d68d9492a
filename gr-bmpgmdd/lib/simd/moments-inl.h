// The sums that a channel's amplitude and noise are estimated from.

HWY_INLINE FloatVec powers_at(const float* symbols, FloatVec gain) {
    const auto value = hn::Mul(hn::LoadU(FloatTag(), symbols), gain);
    return hn::Mul(value, value);
}

HWY_INLINE FloatVec powers_at(const Symbol* symbols, FloatVec gain) {
    const FloatTag d;
    const auto* parts = reinterpret_cast<const float*>(symbols);
    const auto first = hn::Mul(hn::LoadU(d, parts), gain);
    const auto second = hn::Mul(hn::LoadU(d, parts + kFloats), gain);
    // In no particular order, which takes fewer shuffles.
    const auto one_part = hn::OddEven(first, second);
    const auto other_part = hn::Reverse2(d, hn::OddEven(second, first));
    return hn::MulAdd(one_part, one_part, hn::Mul(other_part, other_part));
}

template <class Item> Moments moments(const Item* symbols, size_t count, float gain) {
    const FloatTag d;
    auto known = hn::Zero(d);
    auto second = hn::Zero(d);
    auto fourth = hn::Zero(d);
    in_runs<2 * kFloats>(symbols, count, [&](const Item* at, size_t, size_t) BMPGMDD_INLINE_LAMBDA {
        FloatVec powers[2];
        FloatVec ones[2];
        unrolled<2>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto power = powers_at(at + i * kFloats, hn::Set(d, gain));
            powers[i] = hn::IfThenElseZero(hn::Lt(power, hn::Inf(d)), power);
            ones[i] = hn::IfThenElseZero(hn::Gt(powers[i], hn::Zero(d)), hn::Set(d, 1));
        });
        known = hn::Add(known, hn::Add(ones[0], ones[1]));
        second = hn::Add(second, hn::Add(powers[0], powers[1]));
        fourth = hn::Add(fourth, hn::MulAdd(powers[0], powers[0], hn::Mul(powers[1], powers[1])));
    });
    return {total(known), total(second), total(fourth)};
}

// exp(x) for x <= 0 within 3%, which is plenty for a weight: the bits of a float are nearly linear
// in its logarithm. The floor keeps denormals, which are slow, out of the sums.
HWY_INLINE FloatVec likelihood_of(FloatVec log) {
    const FloatTag d;
    constexpr float kOctave = 1 << 23;
    const auto bits = hn::MulAdd(hn::Max(log, hn::Set(d, -20)), hn::Set(d, kOctave * 1.442695F),
                                 hn::Set(d, kOctave * 126.957F));
    return hn::BitCast(d, truncated(hn::RebindToSigned<FloatTag>(), bits));
}

// Sums over a factor's shares, each weighted by its likelihood.
struct WeightedShares {
    HWY_INLINE WeightedShares(const Evidence& evidence, const Factor& factor) {
        const FloatTag d;
        auto best = evidence.log_likelihood(factor.shares[0]);
        for (const Point& share : factor.shares) {
            best = hn::Max(best, evidence.log_likelihood(share));
        }
        for (const Point& share : factor.shares) {
            const auto likelihood = likelihood_of(hn::Sub(evidence.log_likelihood(share), best));
            weight = hn::Add(weight, likelihood);
            real = hn::MulAdd(likelihood, hn::Set(d, share.real), real);
            imaginary = hn::MulAdd(likelihood, hn::Set(d, share.imaginary), imaginary);
            energy = hn::MulAdd(likelihood, hn::Set(d, share.energy), energy);
        }
    }

    FloatVec weight = hn::Zero(FloatTag());
    FloatVec real = weight;
    FloatVec imaginary = weight;
    FloatVec energy = weight;
};

Expectations expectations(const Symbol* symbols, size_t count, const Demapping& demapping) {
    const FloatTag d;
    const auto zero = hn::Zero(d);
    auto counts = zero;
    auto power = zero;
    auto correlation = zero;
    auto energy = zero;
    in_runs<kFloats>(symbols, count, [&](const Symbol* at, size_t, size_t) BMPGMDD_INLINE_LAMBDA {
        const Symbols lanes(at);
        const auto known = hn::AndNot(
            hn::And(hn::Eq(lanes.real, zero), hn::Eq(lanes.imaginary, zero)), lanes.finite());
        const Evidence y(lanes, known, demapping);
        const auto ones = hn::IfThenElseZero(known, hn::Set(d, 1));
        counts = hn::Add(counts, ones);
        power = hn::Add(power, hn::MulAdd(y.real, y.real, hn::Mul(y.imaginary, y.imaginary)));
        for (const Factor& factor : demapping.factors) {
            const WeightedShares sums(y, factor);
            const auto unit = hn::Div(ones, sums.weight);
            const auto product =
                hn::MulAdd(y.real, sums.real, hn::Mul(y.imaginary, sums.imaginary));
            correlation = hn::MulAdd(product, unit, correlation);
            energy = hn::MulAdd(sums.energy, unit, energy);
        }
    });
    return {total(counts), total(power), total(correlation), total(energy)};
}
