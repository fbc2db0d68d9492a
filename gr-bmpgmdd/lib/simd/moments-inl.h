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

// Sums over a factor's shares, each weighted by its likelihood, and with `HasPriors` by its prior.
template <bool HasPriors> struct WeightedShares {
    HWY_INLINE WeightedShares(const Evidence& evidence, const Factor& factor, const float* logs)
        : evidence_(evidence), shares_(factor.shares.data()), logs_(logs), best(log_of(0)) {
        const FloatTag d;
        const size_t count = factor.shares.size();
        for (size_t i = 1; i < count; ++i) {
            best = hn::Max(best, log_of(i));
        }
        for (size_t i = 0; i < count; ++i) {
            const auto likelihood = weight_of(i);
            weight = hn::Add(weight, likelihood);
            real = hn::MulAdd(likelihood, hn::Set(d, shares_[i].real), real);
            imaginary = hn::MulAdd(likelihood, hn::Set(d, shares_[i].imaginary), imaginary);
            energy = hn::MulAdd(likelihood, hn::Set(d, shares_[i].energy), energy);
        }
    }

    HWY_INLINE FloatVec log_of(size_t i) const {
        const auto log = evidence_.log_likelihood(shares_[i]);
        return HasPriors ? hn::Add(log, hn::Set(FloatTag(), logs_[i])) : log;
    }
    HWY_INLINE FloatVec weight_of(size_t i) const {
        return likelihood_of(hn::Sub(log_of(i), best));
    }

    const Evidence& evidence_;
    const Point* shares_;
    const float* logs_;
    FloatVec best;
    FloatVec weight = hn::Zero(FloatTag());
    FloatVec real = weight;
    FloatVec imaginary = weight;
    FloatVec energy = weight;
};

// With priors, `lane_counts` has a vector for each share.
template <bool HasPriors>
Expectations sum_expectations(const Symbol* symbols, size_t count, const Demapping& demapping,
                              const float* logs, float* lane_counts) {
    const FloatTag d;
    const auto zero = hn::Zero(d);
    auto counts = zero;
    auto power = zero;
    auto correlation = zero;
    auto energy = zero;
    auto log_likelihood = zero;
    in_runs<kFloats>(
        symbols, count, [&](const Symbol* at, size_t first, size_t) BMPGMDD_INLINE_LAMBDA {
            const Symbols lanes(at);
            const auto known = hn::AndNot(
                hn::And(hn::Eq(lanes.real, zero), hn::Eq(lanes.imaginary, zero)), lanes.finite());
            Evidence y(lanes, known, demapping);
            const auto ones = hn::IfThenElseZero(known, hn::Set(d, 1));
            const auto strength =
                demapping.strengths != nullptr ? hn::LoadU(d, demapping.strengths + first) : ones;
            y.precision = hn::Mul(y.precision, strength);
            counts = hn::Add(counts, ones);
            power = hn::Add(power, hn::MulAdd(y.real, y.real, hn::Mul(y.imaginary, y.imaginary)));
            size_t share = 0;
            for (const Factor& factor : demapping.factors) {
                const WeightedShares<HasPriors> sums(y, factor, HasPriors ? logs + share : nullptr);
                const auto unit = hn::Div(ones, sums.weight);
                const auto product =
                    hn::MulAdd(y.real, sums.real, hn::Mul(y.imaginary, sums.imaginary));
                correlation = hn::MulAdd(product, unit, correlation);
                energy = hn::MulAdd(sums.energy, hn::Mul(unit, strength), energy);
                if constexpr (HasPriors) {
                    log_likelihood = hn::MulAdd(ones, hn::Add(sums.best, hn::Log(d, sums.weight)),
                                                log_likelihood);
                    for (size_t i = 0; i < factor.shares.size(); ++i, ++share) {
                        float* const sum = lane_counts + share * kFloats;
                        hn::Store(hn::MulAdd(sums.weight_of(i), unit, hn::Load(d, sum)), d, sum);
                    }
                }
            }
        });
    return {total(counts), total(power), total(correlation), total(energy),
            HasPriors ? total(log_likelihood) : 0};
}

Expectations expectations(const Symbol* symbols, size_t count, const Demapping& demapping,
                          const Priors* priors) {
    if (priors == nullptr) {
        return sum_expectations<false>(symbols, count, demapping, nullptr, nullptr);
    }
    size_t shares = 0;
    for (const Factor& factor : demapping.factors) {
        shares += factor.shares.size();
    }
    const auto lane_counts = aligned_array<float>(shares * kFloats);
    const Expectations sums =
        sum_expectations<true>(symbols, count, demapping, priors->logs, lane_counts.get());
    for (size_t i = 0; i < shares; ++i) {
        priors->counts[i] =
            static_cast<float>(total(hn::Load(FloatTag(), &lane_counts[i * kFloats])));
    }
    return sums;
}
