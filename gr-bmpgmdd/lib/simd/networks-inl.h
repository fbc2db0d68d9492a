// Sorting networks, which work on all lanes in parallel.

// Each lane has N keys in ascending order.
template <class D, size_t N> struct Sorted { hn::Vec<D> keys[N]; };

// Copies key by key, since GCC would copy the entire struct through memory.
template <class D, size_t N> HWY_INLINE void assign(const Sorted<D, N>& from, Sorted<D, N>& to) {
    unrolled<N>([&](auto i) BMPGMDD_INLINE_LAMBDA { to.keys[i] = from.keys[i]; });
}

// Returns the `Keep` smallest keys of two lists. It takes the minima of one list and the reverse of
// the other, and then applies a bitonic sort.
template <size_t Keep, class D, size_t A, size_t B>
HWY_INLINE auto merge(const Sorted<D, A>& a, const Sorted<D, B>& b) {
    constexpr size_t kSize = std::min(Keep, A + B);
    constexpr size_t kLevels = hwy::CeilLog2(kSize);
    constexpr size_t kPower = size_t{1} << kLevels;
    Sorted<D, kSize> out;
    if constexpr (A == 2 && B == 2 && kSize == 4) {
        // This is the most common case, and it can save one step.
        const auto low = hn::Max(a.keys[0], b.keys[0]);
        const auto high = hn::Min(a.keys[1], b.keys[1]);
        return Sorted<D, 4>{{hn::Min(a.keys[0], b.keys[0]), hn::Min(low, high), hn::Max(low, high),
                             hn::Max(a.keys[1], b.keys[1])}};
    }
    unrolled<kSize>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        constexpr size_t kOpposite = kSize - 1 - i;
        if constexpr (i >= A) {
            out.keys[i] = b.keys[kOpposite];
        } else if constexpr (kOpposite >= B) {
            out.keys[i] = a.keys[i];
        } else {
            out.keys[i] = hn::Min(a.keys[i], b.keys[kOpposite]);
        }
    });
    unrolled<kLevels * kSize>([&](auto step) BMPGMDD_INLINE_LAMBDA {
        constexpr size_t kGap = kPower / 2 >> step / kSize;
        constexpr size_t kLow = step % kSize;
        // This is the network for the next power of two, with virtual minimum keys in front.
        if constexpr (((kLow + kPower - kSize) & kGap) == 0) {
            const auto smaller = hn::Min(out.keys[kLow], out.keys[kLow + kGap]);
            out.keys[kLow + kGap] = hn::Max(out.keys[kLow], out.keys[kLow + kGap]);
            out.keys[kLow] = smaller;
        }
    });
    return out;
}
