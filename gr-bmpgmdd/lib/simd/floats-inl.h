// Definitions shared by the kernels on floats.

using FloatTag = Full<float>;
using FloatVec = hn::Vec<FloatTag>;
constexpr size_t kFloats = kLanes<FloatTag>;

// Calls body(items, first, used) for each run of `Length` items. The last run is padded with zeros.
template <size_t Length, class Item, class Body>
HWY_INLINE void in_runs(const Item* items, size_t count, Body body) {
    size_t first = 0;
    for (; first + Length <= count; first += Length) {
        body(items + first, first, Length);
    }
    if (first < count) {
        Item rest[Length] = {};
        std::copy(items + first, items + count, rest);
        body(rest, first, count - first);
    }
}

[[maybe_unused]] HWY_INLINE double total(FloatVec lanes) {
    return hn::GetLane(hn::SumOfLanes(FloatTag(), lanes));
}
