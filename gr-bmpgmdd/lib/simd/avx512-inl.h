// These are the only uses of VBMI and GFNI, which Highway 1.0 lacks. tables-inl.h has a portable
// equivalent of each function.

// Looks up entries in a table of `Size` bytes. The higher bits of an index are ignored.
template <size_t Size> HWY_INLINE __m512i look_up_by_vbmi(const uint8_t* table, __m512i index) {
    static_assert(Size == 64 || Size == 128 || Size == 256);
    if constexpr (Size == 64) {
        return _mm512_maskz_permutexvar_epi8(~uint64_t{0}, index, _mm512_loadu_si512(table));
    } else if constexpr (Size == 128) {
        return _mm512_permutex2var_epi8(_mm512_loadu_si512(table), index,
                                        _mm512_loadu_si512(table + 64));
    } else {
        return _mm512_mask_blend_epi8(_mm512_movepi8_mask(index),
                                      look_up_by_vbmi<128>(table, index),
                                      look_up_by_vbmi<128>(table + 128, index));
    }
}

HWY_INLINE __m512i map_by_gfni(const LinearMap& map, __m512i bytes) {
    __m512i matrix = _mm512_set1_epi64(static_cast<int64_t>(map.matrix));
#if HWY_TARGET == HWY_AVX3_DL
    // Clang 14 encodes a wrong offset if this instruction broadcasts its matrix from memory. The
    // empty asm keeps the matrix in a register. It is left out where the tests emulate the vectors.
    asm("" : "+v"(matrix));
#endif
    return _mm512_gf2p8affine_epi64_epi8(bytes, matrix, 0);
}
