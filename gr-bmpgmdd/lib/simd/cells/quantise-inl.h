// Quantises soft values into cells.

// Most frames are *plain*: they have no outliers, and their scale is positive. For byte input, one
// input unit must also be less than a step. Plain frames need a third fewer instructions.
template <class Soft> bool is_plain(const Quantising& how) {
    return how.limit == cell::kMaxLevel && how.substitute == cell::kMaxLevel && how.scale > 0 &&
           (sizeof(Soft) > 1 || how.scale * cell::kStepsPerLlr < 1);
}

template <class D, bool IsPlain> class CellMaker {
public:
    HWY_INLINE explicit CellMaker(const Quantising& how)
        : most_steps_(hn::Set(D(), how.limit / 2)), substitute_(hn::Set(D(), how.substitute / 2)) {}

    // `steps` are magnitudes, and `is_one` is all ones or all zeros.
    HWY_INLINE hn::Vec<D> operator()(hn::Vec<D> steps, hn::Vec<D> is_one) const {
        if constexpr (!IsPlain) {
            steps = hn::IfThenElse(hn::Eq(hn::Min(steps, most_steps_), steps), steps, substitute_);
        }
        // This limits the steps to 63, and sets the bit that becomes bit 7 after the doubling.
        const auto level = hn::SaturatedAdd(steps, hn::Set(D(), 0xC0));
        return hn::Sub(hn::Add(level, level), is_one);
    }

private:
    hn::Vec<D> most_steps_;
    hn::Vec<D> substitute_;
};

// Without `ClearsNan`, the quantiser is faster, but only reports whether it may have met a NaN.
template <class D, bool IsPlain, bool ClearsNan> class FloatQuantiser {
public:
    HWY_INLINE explicit FloatQuantiser(const Quantising& how)
        : factor_(hn::Set(DF(), how.scale * cell::kStepsPerLlr)), cells_of_(how) {}

    HWY_INLINE hn::Vec<D> operator()(const float* values) {
        const auto a = scaled(values);
        const auto b = scaled(values + kLanes<DF>);
        const auto c = scaled(values + 2 * kLanes<DF>);
        const auto e = scaled(values + 3 * kLanes<DF>);
        if constexpr (!ClearsNan) {
            nan_detectors_[0] = hn::MulAdd(a, b, nan_detectors_[0]);
            nan_detectors_[1] = hn::MulAdd(c, e, nan_detectors_[1]);
        }
        const D d;
        const hn::RebindToSigned<D> di;
        const hn::RebindToSigned<DF> d32;
        const auto steps = narrowed(di, truncated(d32, a), truncated(d32, b), truncated(d32, c),
                                    truncated(d32, e));
        // As integers, floats keep their signs, however small they are.
        const auto signs = narrowed(di, hn::BitCast(d32, a), hn::BitCast(d32, b),
                                    hn::BitCast(d32, c), hn::BitCast(d32, e));
        const auto is_one = hn::BitCast(d, hn::VecFromMask(di, hn::Gt(signs, hn::Zero(di))));
        return in_order(d, cells_of_(hn::BitCast(d, hn::Abs(steps)), is_one));
    }

    HWY_INLINE bool may_have_met_nan() const {
        return !hn::AllFalse(DF(), hn::IsNaN(hn::Add(nan_detectors_[0], nan_detectors_[1])));
    }

private:
    using DF = hn::Repartition<float, D>;

    HWY_INLINE hn::Vec<DF> scaled(const float* values) const {
        const auto steps = hn::Mul(hn::LoadU(DF(), values), factor_);
        return ClearsNan ? hn::IfThenZeroElse(hn::IsNaN(steps), steps) : steps;
    }

    hn::Vec<DF> factor_;
    CellMaker<D, IsPlain> cells_of_;
    hn::Vec<DF> nan_detectors_[2] = {hn::Zero(DF()), hn::Zero(DF())};
};

template <class D> using PlainFloats = FloatQuantiser<D, true, false>;
template <class D> using FloatsWithoutNan = FloatQuantiser<D, false, false>;
template <class D> using AnyFloats = FloatQuantiser<D, false, true>;

// Multiplies in 16 bits, as (magnitude << shift) * factor >> 16. At this precision, one of the two
// nearest factors gives every byte the same cell as the float quantiser does.
template <class D, bool IsPlain> class ByteQuantiser {
public:
    HWY_INLINE explicit ByteQuantiser(const Quantising& how)
        : flip_(hn::Set(DI(), how.scale < 0 ? -1 : 0)), cells_of_(how) {
        constexpr int kSteps = cell::kMaxLevel / 2;
        const float steps = std::min<float>(std::abs(how.scale) * cell::kStepsPerLlr, kSteps);
        const int largest = static_cast<int>(std::min(128.0F, kSteps / steps + 1));
        shift_ = steps < 1 ? 0 : std::ilogb(steps) + 1;
        int factor =
            std::min(static_cast<int>(std::ceil(std::ldexp(steps, 16 - shift_))), UINT16_MAX);
        const hn::CappedTag<int32_t, 16> d;
        const hn::RebindToFloat<decltype(d)> df;
        bool is_too_large = false;
        for (int first = 1; first <= largest; first += hn::MaxLanes(d)) {
            const auto bytes = hn::Min(hn::Iota(d, first), hn::Set(d, largest));
            const auto given = hn::ShiftRightSame(hn::Mul(bytes, hn::Set(d, factor)), 16 - shift_);
            const auto wanted = truncated(d, hn::Mul(hn::ConvertTo(df, bytes), hn::Set(df, steps)));
            is_too_large |= !hn::AllFalse(d, hn::Gt(hn::Min(given, hn::Set(d, kSteps)), wanted));
        }
        factor -= is_too_large ? 1 : 0;
        factor_ = hn::Set(DW(), factor);
        largest_ = hn::Set(D(), largest);
    }

    HWY_INLINE hn::Vec<D> operator()(const int8_t* values) const {
        const D d;
        const auto bytes = hn::LoadU(DI(), values);
        const auto magnitudes = hn::BitCast(d, hn::Abs(bytes));
        const auto pairs =
            IsPlain ? hn::BitCast(DW(), magnitudes)
                    : hn::ShiftLeftSame(hn::BitCast(DW(), hn::Min(magnitudes, largest_)), shift_);
        const auto even = hn::MulHigh(hn::And(pairs, hn::Set(DW(), 0x00FF)), factor_);
        const auto odd = hn::MulHigh(hn::And(pairs, hn::Set(DW(), 0xFF00)), factor_);
        const auto is_one =
            IsPlain ? hn::Gt(bytes, hn::Zero(DI())) : hn::Gt(hn::Xor(bytes, flip_), flip_);
        return cells_of_(hn::OddEven(hn::BitCast(d, odd), hn::BitCast(d, even)),
                         hn::BitCast(d, hn::VecFromMask(DI(), is_one)));
    }

    static bool may_have_met_nan() { return false; }

private:
    using DI = hn::RebindToSigned<D>;
    using DW = hn::Repartition<uint16_t, D>;

    hn::Vec<DI> flip_;
    CellMaker<D, IsPlain> cells_of_;
    hn::Vec<D> largest_; // any larger magnitude gives the same cell
    hn::Vec<DW> factor_;
    int shift_;
};

#if HWY_TARGET == HWY_AVX3_DL
// With VBMI, one look-up is faster than the arithmetic that fills its table.
class TableQuantiser {
public:
    using D = Full<uint8_t>;

    HWY_INLINE explicit TableQuantiser(const Quantising& how) {
        const ByteQuantiser<D, false> convert(how);
        std::iota(cells_.begin(), cells_.end(), 0);
        for (size_t at = 0; at < cells_.size(); at += kLanes<D>) {
            hn::Store(convert(reinterpret_cast<const int8_t*>(&cells_[at])), D(), &cells_[at]);
        }
    }

    HWY_INLINE hn::Vec<D> operator()(const int8_t* values) const {
        auto index = hn::LoadU(hn::RebindToSigned<D>(), values);
        // The look-up uses these bytes three times, and each load would usually straddle two cache
        // lines.
        keep_in_register(index);
        return {look_up_by_vbmi<256>(cells_.data(), index.raw)};
    }

    static bool may_have_met_nan() { return false; }

private:
    ByteTable cells_;
};

template <class D, bool IsPlain>
using BestByteQuantiser =
    std::conditional_t<kLanes<D> == kBlock, TableQuantiser, ByteQuantiser<D, IsPlain>>;
#else
template <class D, bool IsPlain> using BestByteQuantiser = ByteQuantiser<D, IsPlain>;
#endif
template <class D> using PlainBytes = BestByteQuantiser<D, true>;
template <class D> using AnyBytes = BestByteQuantiser<D, false>;

// Returns whether there may have been a NaN that the quantiser did not clear.
template <template <class> class Quantiser, class D = Full<uint8_t>, class Soft>
bool quantise_with(const Soft* values, const Quantising& how, const uint8_t* inversions,
                   Rows cells) {
    const D d;
    const size_t columns = cells.length;
    if constexpr (kLanes<D> != 16) {
        if (columns < kLanes<D>) {
            using Half = hn::CappedTag<uint8_t, kLanes<D> / 2>;
            return quantise_with<Quantiser, Half>(values, how, inversions, cells);
        }
    }
    Quantiser<D> convert(how);
    if (columns < kLanes<D>) {
        for (size_t row = 0; row < cells.count; ++row) {
            Soft short_row[kLanes<D>] = {};
            std::copy_n(values + row * columns, columns, short_row);
            hn::StoreU(convert(short_row), d, cells[row]);
            std::fill(cells[row] + columns, cells[row] + kLanes<D>, cell::kPadding);
            for (size_t i = 0; inversions != nullptr && i < columns; ++i) {
                cells[row][i] ^= inversions[row * columns + i];
            }
        }
        return convert.may_have_met_nan();
    }
    const auto fill_rows = [&](auto cells_at) BMPGMDD_INLINE_LAMBDA {
        // The last vector of a row overlaps the previous vector.
        with_constant<256>(columns, [&](auto length) BMPGMDD_INLINE_LAMBDA {
            const size_t last = length - kLanes<D>;
            in_streams(cells.count, [&](size_t row) BMPGMDD_INLINE_LAMBDA {
                uint8_t* out = cells[row];
                for (size_t at = 0; at < last; at += kLanes<D>) {
                    hn::StoreU(cells_at(row * length + at), d, out + at);
                }
                hn::StoreU(cells_at(row * length + last), d, out + last);
            });
        });
    };
    if (inversions == nullptr) {
        fill_rows([&](size_t i) BMPGMDD_INLINE_LAMBDA { return convert(values + i); });
    } else {
        fill_rows([&](size_t i) BMPGMDD_INLINE_LAMBDA {
            return hn::Xor(convert(values + i), hn::LoadU(d, inversions + i));
        });
    }
    return convert.may_have_met_nan();
}

void quantise_floats(const float* values, const Quantising& how, const uint8_t* inversions,
                     Rows cells) {
    if (is_plain<float>(how) ? quantise_with<PlainFloats>(values, how, inversions, cells)
                             : quantise_with<FloatsWithoutNan>(values, how, inversions, cells)) {
        quantise_with<AnyFloats>(values, how, inversions, cells);
    }
}

void quantise_bytes(const int8_t* values, const Quantising& how, const uint8_t* inversions,
                    Rows cells) {
    is_plain<int8_t>(how) ? quantise_with<PlainBytes>(values, how, inversions, cells)
                          : quantise_with<AnyBytes>(values, how, inversions, cells);
}
