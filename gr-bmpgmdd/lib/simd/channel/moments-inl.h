// Computes the sums from which a channel's amplitude and noise are estimated.

// `powers_at` returns a vector of |z|^2, in any order.
template <class Item, class Powers>
HWY_INLINE Moments moments(const Item* symbols, size_t count, Item filler, Powers powers_at) {
    const FloatTag d;
    const hn::RebindToSigned<FloatTag> di;
    const auto one = hn::Set(d, 1);
    // A true mask is -1, so these two counters count downwards.
    auto known = hn::Zero(di);
    auto outliers = hn::Zero(di);
    auto second = hn::Zero(d);
    auto fourth = hn::Zero(d);
    const auto add_pair = [&](const Item* at) BMPGMDD_INLINE_LAMBDA {
        FloatVec powers[2];
        unrolled<2>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto power = powers_at(at + i * kFloats);
            const auto is_known = hn::Gt(power, hn::Zero(d));
            const auto is_outlier = hn::Ge(power, one);
            powers[i] = hn::IfThenElseZero(hn::AndNot(is_outlier, is_known), power);
            known = hn::Add(known, hn::BitCast(di, hn::VecFromMask(d, is_known)));
            outliers = hn::Add(outliers, hn::BitCast(di, hn::VecFromMask(d, is_outlier)));
        });
        second = hn::Add(second, hn::Add(powers[0], powers[1]));
        fourth = hn::Add(fourth, hn::MulAdd(powers[0], powers[0], hn::Mul(powers[1], powers[1])));
    };
    size_t first = 0;
    for (; first + 2 * kFloats <= count; first += 2 * kFloats) {
        add_pair(symbols + first);
    }
    if (first < count) {
        Item rest[2 * kFloats];
        std::fill_n(rest, 2 * kFloats, filler);
        std::copy(symbols + first, symbols + count, rest);
        add_pair(rest);
    }
    return {total(hn::ConvertTo(d, hn::Sub(outliers, known))), -total(hn::ConvertTo(d, outliers)),
            total(second), total(fourth)};
}

Moments real_moments(const float* symbols, size_t count, float gain, float offset) {
    return moments(symbols, count, offset, [=](const float* at) BMPGMDD_INLINE_LAMBDA {
        const FloatTag d;
        const auto value = hn::Mul(hn::Sub(hn::LoadU(d, at), hn::Set(d, offset)), hn::Set(d, gain));
        return hn::Mul(value, value);
    });
}

Moments complex_moments(const Symbol* symbols, size_t count, float gain) {
    return moments(symbols, count, Symbol(), [=](const Symbol* at) BMPGMDD_INLINE_LAMBDA {
        const FloatTag d;
        const auto* parts = reinterpret_cast<const float*>(at);
        const auto first = hn::Mul(hn::LoadU(d, parts), hn::Set(d, gain));
        const auto second = hn::Mul(hn::LoadU(d, parts + kFloats), hn::Set(d, gain));
        const auto one_part = hn::OddEven(first, second);
        const auto other_part = hn::Reverse2(d, hn::OddEven(second, first));
        return hn::MulAdd(one_part, one_part, hn::Mul(other_part, other_part));
    });
}

// Returns the log-likelihood of the factor's likeliest share. A factor has an even number of
// shares.
HWY_INLINE FloatVec best_of(const Evidence& evidence, const Factor& factor) {
    auto even = evidence.log_likelihood(factor.shares[0]);
    auto odd = evidence.log_likelihood(factor.shares[1]);
    for (size_t i = 2; i < factor.shares.size(); i += 2) {
        even = hn::Max(even, evidence.log_likelihood(factor.shares[i]));
        odd = hn::Max(odd, evidence.log_likelihood(factor.shares[i + 1]));
    }
    return hn::Max(even, odd);
}

// Sums over a factor's shares, each weighted by its likelihood relative to `best`. With `HasPriors`
// the weights include the priors, and are stored in `weights`.
template <bool HasPriors> struct WeightedShares {
    HWY_INLINE WeightedShares(const Evidence& evidence, const Factor& factor, FloatVec best,
                              const float* priors, float* weights) {
        const FloatTag d;
        for (size_t i = 0; i < factor.shares.size(); ++i) {
            const Point& share = factor.shares[i];
            auto likelihood = likelihood_of(hn::Sub(evidence.log_likelihood(share), best));
            if constexpr (HasPriors) {
                likelihood = hn::Mul(likelihood, hn::Set(d, priors[i]));
                hn::Store(likelihood, d, weights + i * kFloats);
            }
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

// With priors, `counts` and `weights` have a vector for each share.
template <bool HasPriors>
Expectations sum_expectations(const Symbol* symbols, size_t count, const Demapping& demapping,
                              float gate, const float* priors, float* counts, float* weights) {
    const FloatTag d;
    const auto zero = hn::Zero(d);
    const auto one = hn::Set(d, 1);
    auto known_count = zero;
    auto kept_count = zero;
    auto power_sum = zero;
    auto correlation = zero;
    auto energy = zero;
    auto symbol_sum = zero;
    auto point_sum = zero;
    auto log_likelihood = zero;
    const auto add = [&](const Symbol* at, size_t first, size_t) BMPGMDD_INLINE_LAMBDA {
        const Symbols lanes(at);
        const auto known = hn::AndNot(
            hn::And(hn::Eq(lanes.real, zero), hn::Eq(lanes.imaginary, zero)), lanes.finite());
        Evidence y(lanes, known, demapping);
        const auto strength =
            demapping.strengths != nullptr ? hn::LoadU(d, demapping.strengths + first) : one;
        y.precision = hn::Mul(y.precision, strength);
        const auto power = hn::Div(hn::MulAdd(y.real, y.real, hn::Mul(y.imaginary, y.imaginary)),
                                   hn::Mul(y.precision, hn::Set(d, 4)));
        FloatVec best[kMaxBitsPerSymbol];
        auto distance = power;
        for (size_t i = 0; i < demapping.factors.size(); ++i) {
            best[i] = best_of(y, demapping.factors[i]);
            distance = hn::Sub(distance, best[i]);
        }
        const auto kept = hn::And(known, hn::Lt(distance, hn::Set(d, gate)));
        const auto add_kept = [&](FloatVec& sum, FloatVec term) BMPGMDD_INLINE_LAMBDA {
            sum = hn::Add(sum, hn::IfThenElseZero(kept, term));
        };
        known_count = hn::Add(known_count, hn::IfThenElseZero(known, one));
        add_kept(kept_count, one);
        add_kept(power_sum, power);
        add_kept(symbol_sum, y.real);
        auto likelihood = one;
        for (size_t i = 0, share = 0; i < demapping.factors.size(); ++i) {
            const Factor& factor = demapping.factors[i];
            const WeightedShares<HasPriors> sums(y, factor, best[i],
                                                 HasPriors ? priors + share : nullptr, weights);
            const auto unit = hn::IfThenElseZero(kept, hn::Div(one, sums.weight));
            const auto product =
                hn::MulAdd(y.real, sums.real, hn::Mul(y.imaginary, sums.imaginary));
            add_kept(correlation, hn::Mul(product, unit));
            add_kept(energy, hn::Mul(sums.energy, hn::Mul(unit, strength)));
            add_kept(point_sum, hn::Mul(sums.real, unit));
            if constexpr (HasPriors) {
                likelihood = hn::Mul(likelihood, sums.weight);
                for (size_t j = 0; j < factor.shares.size(); ++j, ++share) {
                    float* const sum = counts + share * kFloats;
                    hn::Store(
                        hn::MulAdd(hn::Load(d, weights + j * kFloats), unit, hn::Load(d, sum)), d,
                        sum);
                }
            }
        }
        if constexpr (HasPriors) {
            add_kept(log_likelihood, hn::Sub(hn::Log(d, likelihood), distance));
        }
    };
    in_runs<kFloats>(symbols, count, add);
    return {total(kept_count), total(hn::Sub(known_count, kept_count)),
            total(power_sum),  total(correlation),
            total(energy),     total(symbol_sum),
            total(point_sum),  total(log_likelihood)};
}

Expectations expectations(const Symbol* symbols, size_t count, const Demapping& demapping,
                          float gate, const Priors* priors) {
    if (priors == nullptr) {
        return sum_expectations<false>(symbols, count, demapping, gate, nullptr, nullptr, nullptr);
    }
    size_t shares = 0;
    for (const Factor& factor : demapping.factors) {
        shares += factor.shares.size();
    }
    const auto space = aligned_array<float>(2 * shares * kFloats);
    const Expectations sums =
        sum_expectations<true>(symbols, count, demapping, gate, priors->probabilities, space.get(),
                               &space[shares * kFloats]);
    for (size_t i = 0; i < shares; ++i) {
        priors->counts[i] = static_cast<float>(total(hn::Load(FloatTag(), &space[i * kFloats])));
    }
    return sums;
}
