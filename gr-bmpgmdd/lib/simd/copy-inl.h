// Copies bit 0 of each byte of a matrix.

template <class D>
HWY_INLINE void copy_bits_with(D d, const uint8_t* from, size_t from_stride, size_t rows,
                               size_t columns, uint8_t* to, size_t to_stride) {
    if constexpr (kLanes<D> != 1) {
        if (columns < kLanes<D>) {
            copy_bits_with(hn::Half<D>(), from, from_stride, rows, columns, to, to_stride);
            return;
        }
    }
    // The last vector of a row overlaps the previous vector.
    const size_t last = columns - kLanes<D>;
    for (size_t row = 0; row < rows; ++row, from += from_stride, to += to_stride) {
        for (size_t i = 0; i < last; i += kLanes<D>) {
            hn::StoreU(hn::And(hn::LoadU(d, from + i), hn::Set(d, 1)), d, to + i);
        }
        hn::StoreU(hn::And(hn::LoadU(d, from + last), hn::Set(d, 1)), d, to + last);
    }
}
