// Returns exp(x) for x <= 0 to within 3%, which is sufficient for a weight. It uses the fact that
// the bits of a float are nearly linear in its logarithm. The lower limit keeps denormal numbers,
// which are slow, out of the sums.
HWY_INLINE FloatVec likelihood_of(FloatVec log) {
    const FloatTag d;
    constexpr float kOctave = 1 << 23;
    const auto bits = hn::MulAdd(hn::Max(log, hn::Set(d, -20)), hn::Set(d, kOctave * 1.442695F),
                                 hn::Set(d, kOctave * 126.957F));
    return hn::BitCast(d, truncated(hn::RebindToSigned<FloatTag>(), bits));
}
