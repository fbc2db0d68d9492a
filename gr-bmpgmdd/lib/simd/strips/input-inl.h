// The input of Chase's search.

// value_at(position) returns a value in steps, which is positive if it supports the channel's
// decision. It is called for the positions in order.
template <class ValueAt>
HWY_INLINE void receive(size_t first, const PackedStrip& hard, Search& search, ValueAt value_at) {
    uint8_t* const reliabilities = search.reliabilities[0] + first;
    pack_signs(search.length, first, hard, search.syndromes,
               [&](size_t position) BMPGMDD_INLINE_LAMBDA {
                   const ByteVec value = value_at(position);
                   store(as_bytes(hn::Abs(as_signed(value))), reliabilities + position * kStrip);
                   return value;
               });
}

// Steps down a column of vectors. With plain indexing, GCC would keep the addresses of 32 rows on
// the stack.
class RowCursor {
public:
    HWY_INLINE RowCursor(const Rows& rows, size_t first)
        : at_(rows.first + first), stride_(rows.stride) {}

    HWY_INLINE const uint8_t* next() {
        asm("" : "+r"(at_));
        prefetch<1>(reinterpret_cast<uintptr_t>(at_) + 8 * stride_);
        return std::exchange(at_, at_ + stride_);
    }

private:
    const uint8_t* at_;
    size_t stride_;
};

void receive_soft_values(Rows soft, const PackedStrip& hard, Search& search) {
    for (size_t first = 0; first < search.count; first += kLanes<ByteTag>) {
        RowCursor values(soft, first);
        receive(first, hard, search,
                [&](size_t /*position*/) BMPGMDD_INLINE_LAMBDA { return load(values.next()); });
    }
}
