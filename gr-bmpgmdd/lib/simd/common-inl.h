// What the kernels share.

namespace hn = hwy::HWY_NAMESPACE;

template <class T> using Full = hn::CappedTag<T, kBlock / sizeof(T)>;

// For kernels that move data between 128-bit blocks, or that must suit rows of 32 bytes.
template <class T> using UpTo256 = hn::CappedTag<T, 32 / sizeof(T)>;

template <class D> constexpr size_t kLanes = hn::MaxLanes(D());

// Highway 1.0's FirstN and Iota go through memory, which costs more than a short frame.
template <class T>
alignas(kBlock) constexpr auto kLaneNumbers = [] {
    std::array<T, kBlock> numbers{};
    for (size_t i = 0; i < kBlock; ++i) {
        numbers[i] = static_cast<T>(i);
    }
    return numbers;
}();

template <class Body, size_t... Index>
HWY_INLINE void for_indices(Body body, std::index_sequence<Index...>) {
    (body(std::integral_constant<size_t, Index>()), ...);
}

// A loop whose index is a constant. With a plain one, GCC leaves arrays of vectors in memory.
template <size_t Count, class Body> HWY_INLINE void unrolled(Body body) {
    for_indices(body, std::make_index_sequence<Count>());
}

// The same where only speed needs the constant. Emulated vectors would take minutes to compile.
template <size_t Count, class Body> HWY_INLINE void repeated(Body body) {
#if HWY_TARGET == HWY_EMU128
#pragma GCC unroll 1
    for (size_t i = 0; i < Count; ++i) {
        body(i);
    }
#else
    unrolled<Count>(body);
#endif
}

// Takes a number, since the bytes may lie past the end of an array, which does no harm.
template <size_t Lines> HWY_INLINE void prefetch(uintptr_t address) {
    unrolled<Lines>([=](auto line) BMPGMDD_INLINE_LAMBDA {
        __builtin_prefetch(reinterpret_cast<const void*>(address + line * kBlock));
    });
}

// Visits each index once, advancing from four places in turn. The processor then prefetches at all
// four, and moves half as much again to or from main memory as it does for a plain loop.
template <class Body> HWY_INLINE void in_streams(size_t count, Body body) {
    const size_t length = (count + 3) / 4;
    for (size_t first = 0; first < length; ++first) {
        for (size_t i = first; i < count; i += length) {
            body(i);
        }
    }
}

template <class D> HWY_INLINE uint64_t bits_of(D d, hn::Mask<D> mask) {
    uint64_t bits = 0;
    hn::StoreMaskBits(d, mask, reinterpret_cast<uint8_t*>(&bits));
    return bits;
}

template <class D> HWY_INLINE hn::Vec<D> distance(hn::Vec<D> a, hn::Vec<D> b) {
    return hn::Or(hn::SaturatedSub(a, b), hn::SaturatedSub(b, a));
}

// cell::reliability for a vector of cells.
template <class D>
HWY_INLINE hn::Vec<D> reliabilities_at(D d, const uint8_t* cells, const uint8_t* pivots) {
    return distance<D>(hn::Or(hn::Load(d, cells), hn::Set(d, 1)), hn::LoadU(d, pivots));
}

// Adds up bytes without overflow.
template <class D> class ByteSum {
public:
    HWY_INLINE ByteSum() : sums_(hn::Zero(Wide())) {}
    HWY_INLINE void add(hn::Vec<D> bytes) { sums_ = hn::Add(sums_, hn::SumsOf8(bytes)); }
    HWY_INLINE size_t total() const { return hn::GetLane(hn::SumOfLanes(Wide(), sums_)); }

private:
    using Wide = hn::Repartition<uint64_t, D>;
    hn::Vec<Wide> sums_;
};
