// These kernels compute the soft output: the extrinsic values of a side's words, and a frame's
// posterior LLRs. decoders/posteriors.h describes the method.

using IntTag = hn::RebindToSigned<FloatTag>;

template <class Byte> HWY_INLINE hn::Vec<IntTag> widened(const Byte* bytes) {
    return hn::PromoteTo(IntTag(), hn::LoadU(hn::Rebind<Byte, IntTag>(), bytes));
}

// Schraudolph's approximation: as an integer, a float is nearly a linear function of its logarithm.
// The error is at most 0.03 nats, which is well below the step of a cell.
constexpr double kBitsPerNat = (1 << 23) * M_LOG2E;
constexpr int32_t kBitsOfOne = (127 << 23) - 361'000;

// Returns the likelihood of flipping each decision, relative to the likelihood of keeping it. A
// *belief* is the LLR of the decision, in eighths.
HWY_INLINE FloatVec flip_likelihoods(const int8_t* beliefs) {
    const IntTag d;
    const auto per_eighth = hn::Set(d, static_cast<int32_t>(kBitsPerNat / cell::kUnitsPerLlr));
    return hn::BitCast(FloatTag(),
                       hn::Sub(hn::Set(d, kBitsOfOne), hn::Mul(widened(beliefs), per_eighth)));
}

// Stores the natural logarithms as extrinsic values.
HWY_INLINE void store_logarithms(FloatVec ratios, int8_t* extrinsics) {
    constexpr int kShift = 16;
    constexpr auto kFactor =
        static_cast<int32_t>(cell::kStepsPerLlr * (int64_t{1} << 2 * kShift) / kBitsPerNat + 0.5);
    const IntTag d;
    const auto bits = hn::Sub(hn::BitCast(d, ratios), hn::Set(d, kBitsOfOne));
    const auto fixed_point = hn::Mul(hn::ShiftRight<kShift>(bits), hn::Set(d, kFactor));
    const auto steps = hn::ShiftRight<kShift>(hn::Add(fixed_point, hn::Set(d, 1 << (kShift - 1))));
    const hn::Rebind<int8_t, IntTag> d8;
    hn::StoreU(hn::DemoteTo(d8, hn::Min(steps, hn::Set(d, kMostExtrinsic))), d8, extrinsics);
}

// Turns the words' incoming extrinsic values into beliefs.
HWY_INLINE void add_channel(const Matrix& cells, Matrix& values) {
    using D = Full<int8_t>;
    const D d;
    const Rows rows = values.view();
    for (size_t row = 0; row < rows.count; ++row) {
        const auto* const channel = reinterpret_cast<const int8_t*>(cells[row]);
        auto* const sums = reinterpret_cast<int8_t*>(rows[row]);
        for (size_t at = 0; at < rows.length; at += kLanes<D>) {
            const auto agreement =
                hn::Xor(hn::Or(hn::Load(d, channel + at), hn::Set(d, 1)), hn::Set(d, INT8_MIN));
            const auto steps = hn::Load(d, sums + at);
            hn::Store(hn::SaturatedAdd(agreement, hn::Add(steps, steps)), d, sums + at);
        }
    }
}

// Turns beliefs into extrinsic values, with one word in each lane, starting at column `first`.
template <class Distance>
HWY_INLINE void find_extrinsics(const DecidedWords& words, Distance distance, size_t first,
                                Matrix& matrix) {
    // The product of this many likelihoods still fits a float.
    constexpr size_t kRunLength = 4;
    const FloatTag d;
    const auto one = hn::Set(d, 1);
    const size_t stride = matrix.stride();
    const size_t end = matrix.rows() * stride;
    auto* const values = reinterpret_cast<int8_t*>(matrix[0] + first);

    // `none` is the likelihood that no decision is incorrect, and at_least[j] is the likelihood
    // that at least j are. After each run they are normalised to probabilities. The lower limits
    // avoid denormal numbers, which are slow.
    FloatVec none = one;
    FloatVec at_least[kMostDistance + 1];
    at_least[0] = one;
    for (size_t j = 1; j <= distance; ++j) {
        at_least[j] = hn::Set(d, 1e-20F);
    }
    for (size_t at = 0; at < end;) {
        for (const size_t stop = std::min(end, at + kRunLength * stride); at < stop; at += stride) {
            const auto likelihood = flip_likelihoods(values + at);
            for (size_t j = distance; j > 0; --j) {
                at_least[j] = hn::Add(at_least[j], hn::Mul(at_least[j - 1], likelihood));
            }
            at_least[0] = hn::Mul(at_least[0], hn::Add(one, likelihood));
        }
        const auto factor = hn::Div(one, at_least[0]);
        at_least[0] = one;
        for (size_t j = 1; j <= distance; ++j) {
            at_least[j] = hn::Mul(at_least[j], factor);
        }
        none = hn::Max(hn::Mul(none, factor), hn::Set(d, 1e-30F));
    }

    // Whether or not the word is a codeword, a bit's extrinsic likelihood ratio is linear in the
    // likelihood of flipping that bit.
    const auto decided = hn::Mul(none, hn::Set(d, words.patterns_per_codeword));
    const auto quotient = [&](FloatVec a, FloatVec b) BMPGMDD_INLINE_LAMBDA {
        return hn::Min(hn::Div(a, b), hn::Set(d, 1e20F));
    };
    const auto is_codeword =
        hn::RebindMask(d, hn::Gt(widened(words.is_codeword + first), hn::Zero(IntTag())));
    const auto offset = hn::IfThenElse(
        is_codeword, quotient(hn::Add(decided, at_least[distance]), at_least[distance - 1]),
        at_least[1]);
    const auto slope =
        hn::IfThenElse(is_codeword, quotient(decided, at_least[distance]), hn::Neg(none));
    const auto least = hn::IfThenElse(is_codeword, one, hn::Set(d, 1e-4F));
    for (size_t at = 0; at < end; at += stride) {
        const auto own = hn::Mul(slope, flip_likelihoods(values + at));
        store_logarithms(hn::Max(hn::Add(offset, own), least), values + at);
    }
}

void extrinsics(const DecidedWords& words, Matrix& values) {
    add_channel(words.cells, values);
    with_constant<4, 6>(words.distance, [&](auto distance) BMPGMDD_INLINE_LAMBDA {
        for (size_t first = 0; first < values.columns(); first += kFloats) {
            find_extrinsics(words, distance, first, values);
        }
    });
}

HWY_INLINE FloatVec as_floats(const float* values) { return hn::LoadU(FloatTag(), values); }
HWY_INLINE FloatVec as_floats(const int8_t* values) {
    return hn::ConvertTo(FloatTag(), widened(values));
}

template <bool HasOutliers, class Soft>
HWY_INLINE void write_posteriors(const Soft* values, size_t count, const Quantising& how,
                                 const uint8_t* decisions, const int8_t* extrinsics, float* llrs) {
    const FloatTag d;
    const auto in_llrs = [&](int eighths) BMPGMDD_INLINE_LAMBDA {
        return hn::Set(d, static_cast<float>(eighths) / cell::kUnitsPerLlr);
    };
    const auto limit = in_llrs(how.limit + 1);
    const auto substitute = in_llrs(how.substitute);
    const auto scale = hn::Set(d, std::abs(how.scale));
    const auto sign_of_zeros = hn::Set(d, how.scale > 0 ? -0.0F : 0.0F);

    const auto posterior = [&](const Soft* soft, size_t first) BMPGMDD_INLINE_LAMBDA {
        const auto ones = hn::BitCast(d, hn::ShiftLeft<31>(widened(decisions + first)));
        const auto sign = hn::Xor(ones, sign_of_zeros);
        auto channel = hn::Xor(hn::Mul(as_floats(soft), scale), sign);
        if constexpr (std::is_same_v<Soft, float>) {
            channel = hn::IfThenZeroElse(hn::IsNaN(channel), channel);
        }
        if constexpr (HasOutliers) {
            channel = hn::IfThenElse(hn::Gt(hn::Abs(channel), limit),
                                     hn::CopySignToAbs(substitute, channel), channel);
        }
        // The decoder saw the input limited to the range of a cell, so an opposing value gets the
        // same limit here.
        channel = hn::Min(hn::Max(channel, in_llrs(-cell::kMaxLevel)), hn::Set(d, 1e30F));
        const auto sum = hn::MulAdd(as_floats(extrinsics + first),
                                    hn::Set(d, 1.0F / cell::kStepsPerLlr), channel);
        return hn::Xor(hn::Max(sum, hn::Set(d, kLeastPosterior)), sign);
    };
    in_runs<kFloats>(values, count,
                     [&](const Soft* soft, size_t first, size_t used) BMPGMDD_INLINE_LAMBDA {
                         if (used == kFloats) {
                             hn::StoreU(posterior(soft, first), d, llrs + first);
                             return;
                         }
                         float rest[kFloats];
                         hn::StoreU(posterior(soft, first), d, rest);
                         std::copy_n(rest, used, llrs + first);
                     });
}

template <class Soft>
void posteriors(const Soft* values, size_t count, const Quantising& how, const uint8_t* decisions,
                const int8_t* extrinsics, float* llrs) {
    how.limit < cell::kMaxLevel
        ? write_posteriors<true>(values, count, how, decisions, extrinsics, llrs)
        : write_posteriors<false>(values, count, how, decisions, extrinsics, llrs);
}
