// Definitions shared by the kernels that have a symbol in each lane.

struct Symbols {
    HWY_INLINE explicit Symbols(const Symbol* at) {
        hn::LoadInterleaved2(FloatTag(), reinterpret_cast<const float*>(at), real, imaginary);
    }

    HWY_INLINE hn::Mask<FloatTag> finite() const {
        return hn::Eq(hn::Sub(real, real), hn::Sub(imaginary, imaginary));
    }

    FloatVec real;
    FloatVec imaginary;
};

// The three coefficients of a point's log-likelihood. They are zero in the lanes that are not
// `known`.
struct Evidence {
    HWY_INLINE Evidence(const Symbols& symbols, hn::Mask<FloatTag> known,
                        const Demapping& demapping)
        : real(scaled(symbols.real, known, demapping.gain)),
          imaginary(scaled(symbols.imaginary, known, demapping.gain)),
          precision(hn::IfThenElseZero(known, hn::Set(FloatTag(), demapping.precision))) {}

    HWY_INLINE FloatVec log_likelihood(const Point& point) const {
        const FloatTag d;
        const auto product = hn::MulAdd(real, hn::Set(d, point.real),
                                        hn::Mul(imaginary, hn::Set(d, point.imaginary)));
        return hn::NegMulAdd(precision, hn::Set(d, point.energy), product);
    }

    FloatVec real;
    FloatVec imaginary;
    FloatVec precision;

private:
    // The result is bounded, so that no difference of two log-likelihoods is NaN.
    static HWY_INLINE FloatVec scaled(FloatVec part, hn::Mask<FloatTag> known, float gain) {
        const FloatTag d;
        return hn::IfThenElseZero(known, hn::Clamp(hn::Mul(part, hn::Set(d, gain)),
                                                   hn::Set(d, -1e35F), hn::Set(d, 1e35F)));
    }
};

size_t most_shares(const Demapping& demapping) {
    size_t most = 0;
    for (const Factor& factor : demapping.factors) {
        most = std::max(most, factor.shares.size());
    }
    return most;
}
