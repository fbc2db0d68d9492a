// Definitions shared by all kernels.

namespace hn = hwy::HWY_NAMESPACE;

// The emulated target is compiled last, and is only for processors that support no other target.
// GCC would take minutes to inline its kernels and to unroll them over the lanes.
#undef BMPGMDD_INLINE_LAMBDA
#if HWY_TARGET == HWY_EMU128 && HWY_COMPILER_GCC_ACTUAL
#pragma GCC optimize("O1")
#undef HWY_INLINE
#define HWY_INLINE inline
#define BMPGMDD_INLINE_LAMBDA
#else
#define BMPGMDD_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))
#endif

template <class T> using Full = hn::CappedTag<T, kBlock / sizeof(T)>;

// This type is for kernels that move data between 128-bit blocks, or that must handle rows of 32
// bytes.
template <class T> using UpTo256 = hn::CappedTag<T, 32 / sizeof(T)>;

// GCC 14 can fail to evaluate hn::MaxLanes in a constant expression, so the macro is used if
// Highway defines it.
#ifdef HWY_MAX_LANES_D
template <class D> constexpr size_t kLanes = HWY_MAX_LANES_D(D);
#else
template <class D> constexpr size_t kLanes = hn::MaxLanes(D());
#endif

// This table replaces Highway 1.0's FirstN and Iota, which build their results in memory and take
// longer than a short frame does.
template <class T>
alignas(kBlock) constexpr auto kLaneNumbers = [] {
    std::array<T, kBlock> numbers{};
    for (size_t i = 0; i < kBlock; ++i) {
        numbers[i] = static_cast<T>(i);
    }
    return numbers;
}();

template <class Body, size_t... Index>
HWY_INLINE void for_indices([[maybe_unused]] Body body, std::index_sequence<Index...>) {
    (body(std::integral_constant<size_t, Index>()), ...);
}

// Runs a loop whose index is a compile-time constant. With an ordinary loop, GCC keeps arrays of
// vectors in memory.
template <size_t Count, class Body> HWY_INLINE void unrolled(Body body) {
    for_indices(body, std::make_index_sequence<Count>());
}

// Does the same as `unrolled`, for loops that need the constant only for speed. On the emulated
// target it is an ordinary loop, since unrolling would take minutes to compile.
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

// Calls body(value), and passes the value as a constant if it is among `Usual`. This saves the
// address arithmetic in a loop, which can take as many instructions as the vector operations do.
template <size_t... Usual, class Body> HWY_INLINE void with_constant(size_t value, Body body) {
#if HWY_TARGET != HWY_EMU128
    if (((value == Usual && (body(std::integral_constant<size_t, Usual>()), true)) || ...)) {
        return;
    }
#endif
    body(value);
}

// Hides a vector's origin from the optimiser. GCC would otherwise reload the vector for each use,
// or reorder a long chain of operations and then run out of registers.
template <class V> HWY_INLINE void keep_in_register([[maybe_unused]] V& lanes) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
    asm("" : "+v"(lanes.raw));
#endif
}

// The address is an integer because it may lie past the end of an array, which is harmless for a
// prefetch.
template <size_t Lines> HWY_INLINE void prefetch(uintptr_t address) {
    unrolled<Lines>([=](auto line) BMPGMDD_INLINE_LAMBDA {
        __builtin_prefetch(reinterpret_cast<const void*>(address + line * kBlock));
    });
}

// Visits each index once, advancing from four starting points in turn. The processor then
// prefetches at all four, and its main memory throughput is 50% higher than with a plain loop.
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

// Returns cell::reliability for a vector of cells.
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

// This table lists the set bits of each byte. Highway's Compress does the same, but version 1.0
// copies its table to the stack on every call.
alignas(kBlock) constexpr auto kSetBits = [] {
    std::array<std::array<uint8_t, 8>, 256> table{};
    for (size_t byte = 0; byte < table.size(); ++byte) {
        for (size_t bit = 0, found = 0; bit < 8; ++bit) {
            if ((byte >> bit & 1) != 0) {
                table[byte][found++] = bit;
            }
        }
    }
    return table;
}();

template <class D> HWY_INLINE hn::Vec<D> set_bits(D d, size_t byte) {
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, D>(), kSetBits[byte].data()));
}
