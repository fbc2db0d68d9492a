// Conversions to narrower lanes. On x86, Highway's own conversions correct every overflow and
// restore the lane order after each step, which would double the quantiser's work.

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3

HWY_INLINE __m128i truncate_lanes(__m128 v) { return _mm_cvttps_epi32(v); }
HWY_INLINE __m128i pack_blocks(__m128i a, __m128i b) { return _mm_packs_epi16(a, b); }
#if HWY_TARGET <= HWY_AVX2
HWY_INLINE __m256i truncate_lanes(__m256 v) { return _mm256_cvttps_epi32(v); }
HWY_INLINE __m256i pack_blocks(__m256i a, __m256i b) { return _mm256_packs_epi16(a, b); }
#endif
#if HWY_TARGET <= HWY_AVX3
HWY_INLINE __m512i truncate_lanes(__m512 v) { return _mm512_maskz_cvttps_epi32(0xFFFF, v); }
HWY_INLINE __m512i pack_blocks(__m512i a, __m512i b) { return _mm512_packs_epi16(a, b); }
#endif

// Rounds towards zero. A value that is out of range gives the largest magnitude, with either sign.
template <class D, class V> HWY_INLINE hn::Vec<D> truncated(D /*d*/, V floats) {
    return {truncate_lanes(floats.raw)};
}

// Narrows four vectors of 32-bit lanes to saturated bytes. `in_order` restores their order.
template <class D, class V> HWY_INLINE hn::Vec<D> narrowed(D /*d*/, V a, V b, V c, V e) {
    const hn::Repartition<int16_t, D> d16;
    return {pack_blocks(hn::ReorderDemote2To(d16, a, b).raw, hn::ReorderDemote2To(d16, c, e).raw)};
}

template <class D> HWY_INLINE hn::Vec<D> in_order(D d, hn::Vec<D> bytes) {
    using D32 = hn::Repartition<int32_t, D>;
    constexpr size_t kBlocks = kLanes<D> / 16;
    if constexpr (kBlocks == 1) {
        return bytes;
    } else {
        static constexpr auto kOrder = [] {
            std::array<int32_t, kLanes<D32>> lanes{};
            for (size_t i = 0; i < lanes.size(); ++i) {
                lanes[i] = static_cast<int32_t>(i % kBlocks * 4 + i / kBlocks);
            }
            return lanes;
        }();
        const auto order = hn::SetTableIndices(D32(), kOrder.data());
        return hn::BitCast(d, hn::TableLookupLanes(hn::BitCast(D32(), bytes), order));
    }
}

#else

template <class D, class V> HWY_INLINE hn::Vec<D> truncated(D d, V floats) {
    return hn::ConvertTo(d, floats);
}

template <class D, class V> HWY_INLINE hn::Vec<D> narrowed(D d, V a, V b, V c, V e) {
    const auto pair = [](V low, V high) BMPGMDD_INLINE_LAMBDA {
        const hn::Repartition<int16_t, D> d16;
        const hn::Half<decltype(d16)> half;
        const auto words = hn::Combine(d16, hn::DemoteTo(half, high), hn::DemoteTo(half, low));
        return hn::DemoteTo(hn::Half<D>(), words);
    };
    return hn::Combine(d, pair(c, e), pair(a, b));
}

template <class D> HWY_INLINE hn::Vec<D> in_order(D /*d*/, hn::Vec<D> bytes) { return bytes; }

#endif
