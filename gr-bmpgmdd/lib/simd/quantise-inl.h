// From soft values to cells.

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const float* values) {
    return hn::LoadU(d, values);
}

template <class D> HWY_INLINE hn::Vec<D> load_soft(D d, const int8_t* values) {
    const auto bytes = hn::LoadU(hn::Rebind<int8_t, D>(), values);
    return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), bytes));
}

// Without `ClearsNan` it is faster, and only tells whether there may have been a NaN.
template <class D, bool ClearsNan> class Quantiser {
public:
    HWY_INLINE Quantiser(float scale, int ceiling)
        : factor_(hn::Set(DF(), scale * (cell::kUnitsPerLlr / 2.0F))),
          most_steps_(hn::Set(D(), ceiling / 2)) {}

    template <class Soft> HWY_INLINE void operator()(const Soft* values, uint8_t* cells) {
        const auto a = scaled(values);
        const auto b = scaled(values + kLanes<DF>);
        const auto c = scaled(values + 2 * kLanes<DF>);
        const auto e = scaled(values + 3 * kLanes<DF>);
        if constexpr (hwy::IsFloat<Soft>() && !ClearsNan) {
            nan_traps_[0] = hn::MulAdd(a, b, nan_traps_[0]);
            nan_traps_[1] = hn::MulAdd(c, e, nan_traps_[1]);
        }
        const D d;
        const hn::RebindToSigned<D> di;
        const hn::RebindToSigned<DF> d32;
        const auto steps = narrowed(di, truncated(d32, a), truncated(d32, b), truncated(d32, c),
                                    truncated(d32, e));
        // As integers, floats keep their signs, however small they are.
        const auto signs = narrowed(di, hn::BitCast(d32, a), hn::BitCast(d32, b),
                                    hn::BitCast(d32, c), hn::BitCast(d32, e));
        const auto level = hn::Min(hn::BitCast(d, hn::Abs(steps)), most_steps_);
        const auto is_one = hn::BitCast(d, hn::VecFromMask(di, hn::Gt(signs, hn::Zero(di))));
        const auto cell = hn::Or(hn::Sub(hn::Add(level, level), is_one), hn::Set(d, 0x80));
        hn::StoreU(in_order(d, cell), d, cells);
    }

    HWY_INLINE bool suspects_nan() const {
        return !hn::AllFalse(DF(), hn::IsNaN(hn::Add(nan_traps_[0], nan_traps_[1])));
    }

private:
    using DF = hn::Repartition<float, D>;

    template <class Soft> HWY_INLINE hn::Vec<DF> scaled(const Soft* values) const {
        const auto steps = hn::Mul(load_soft(DF(), values), factor_);
        return ClearsNan ? hn::IfThenZeroElse(hn::IsNaN(steps), steps) : steps;
    }

    hn::Vec<DF> factor_;
    hn::Vec<D> most_steps_;
    hn::Vec<DF> nan_traps_[2] = {hn::Zero(DF()), hn::Zero(DF())};
};

// Returns whether it has to be done again with `ClearsNan`.
template <class D, bool ClearsNan, class Soft>
bool quantise_with(const Soft* values, float scale, int ceiling, Matrix& cells) {
    const size_t columns = cells.columns();
    if constexpr (kLanes<D> != 16) {
        if (columns < kLanes<D>) {
            using Half = hn::CappedTag<uint8_t, kLanes<D> / 2>;
            return quantise_with<Half, ClearsNan>(values, scale, ceiling, cells);
        }
    }
    Quantiser<D, ClearsNan> convert(scale, ceiling);
    if (columns < kLanes<D>) {
        for (size_t row = 0; row < cells.rows(); ++row) {
            Soft short_row[kLanes<D>] = {};
            std::copy_n(values + row * columns, columns, short_row);
            convert(short_row, cells[row]);
            std::fill(cells[row] + columns, cells[row] + kLanes<D>, cell::kPadding);
        }
        return convert.suspects_nan();
    }
    // The last vector of a row overlaps the one before it.
    const size_t last = columns - kLanes<D>;
    in_streams(cells.rows(), [&](size_t row) BMPGMDD_INLINE_LAMBDA {
        const Soft* in = values + row * columns;
        uint8_t* out = cells[row];
        for (size_t at = 0; at < last; at += kLanes<D>) {
            convert(in + at, out + at);
        }
        convert(in + last, out + last);
    });
    return convert.suspects_nan();
}

template <class Soft> void quantise(const Soft* values, float scale, int ceiling, Matrix& cells) {
    using D = Full<uint8_t>;
    if (quantise_with<D, false>(values, scale, ceiling, cells)) {
        quantise_with<D, true>(values, scale, ceiling, cells);
    }
}
