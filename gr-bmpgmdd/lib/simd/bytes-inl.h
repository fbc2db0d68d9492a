// Short names for the operations on vectors of `kVectorBytes` bytes, which the including file sets.
// A *lane* is one element of a vector, and a *flag* is a lane of all zeros or all ones.

using ByteTag = hn::CappedTag<uint8_t, kVectorBytes>;
using SignedTag = hn::RebindToSigned<ByteTag>;
using WordTag = hn::Repartition<uint16_t, ByteTag>;
using ByteVec = hn::Vec<ByteTag>;
using SignedVec = hn::Vec<SignedTag>;
using WordVec = hn::Vec<WordTag>;

HWY_INLINE WordVec words(int value) { return hn::Set(WordTag(), static_cast<uint16_t>(value)); }
HWY_INLINE ByteVec bytes(int value) { return hn::Set(ByteTag(), static_cast<uint8_t>(value)); }

template <class V> HWY_INLINE SignedVec as_signed(V lanes) {
    return hn::BitCast(SignedTag(), lanes);
}
template <class V> HWY_INLINE ByteVec as_bytes(V lanes) { return hn::BitCast(ByteTag(), lanes); }
template <class V> HWY_INLINE WordVec as_words(V lanes) { return hn::BitCast(WordTag(), lanes); }

HWY_INLINE ByteVec load(const uint8_t* lanes) { return hn::Load(ByteTag(), lanes); }
HWY_INLINE WordVec load(const uint16_t* lanes) { return hn::Load(WordTag(), lanes); }
HWY_INLINE void store(ByteVec from, uint8_t* lanes) { hn::Store(from, ByteTag(), lanes); }
HWY_INLINE void store(WordVec from, uint16_t* lanes) { hn::Store(from, WordTag(), lanes); }

// Loads the same 16 bytes into each block.
HWY_INLINE ByteVec load_in_each_block(const uint8_t* block) {
    return hn::LoadDup128(ByteTag(), block);
}

// Returns a constant that is hidden from the optimiser. With a known constant, GCC may use two
// instructions for a comparison or a selection.
HWY_INLINE ByteVec opaque_bytes(int value) {
    auto lanes = bytes(value);
    keep_in_register(lanes);
    return lanes;
}

template <class V> HWY_INLINE V select(V flags, V if_set, V if_clear) {
    return hn::IfVecThenElse(flags, if_set, if_clear);
}

HWY_INLINE ByteVec if_negative(SignedVec condition, ByteVec then, ByteVec otherwise) {
#if HWY_TARGET == HWY_SSSE3
    condition = hn::BroadcastSignBit(condition); // Highway 1.0 expects a mask on this target
#endif
    return as_bytes(hn::IfNegativeThenElse(condition, as_signed(then), as_signed(otherwise)));
}

// The following comparisons return flags.
template <class V> HWY_INLINE V ones_if_equal(V a, V b) {
    return hn::VecFromMask(hn::DFromV<V>(), hn::Eq(a, b));
}
HWY_INLINE ByteVec ones_if_zero(ByteVec lanes) { return ones_if_equal(lanes, bytes(0)); }
HWY_INLINE ByteVec ones_if_at_least(ByteVec a, ByteVec b) {
    return ones_if_equal(hn::Max(a, b), a);
}
HWY_INLINE ByteVec ones_if_greater(SignedVec a, SignedVec b) {
    return as_bytes(hn::VecFromMask(SignedTag(), hn::Gt(a, b)));
}

// Returns high << 8 | low by interleaving, for the lower or the upper half of each block.
template <bool Upper> HWY_INLINE WordVec widened(ByteVec high, ByteVec low) {
    return as_words(Upper ? hn::InterleaveUpper(ByteTag(), low, high)
                          : hn::InterleaveLower(ByteTag(), low, high));
}
