// The mark of a wrong product codeword: rows that are doubtful in the same columns.

// The sum of the doubts in a padded row.
template <class CellsAt> HWY_INLINE int doubt_of(size_t length, CellsAt cells_at) {
    using D = Full<uint8_t>;
    const D d;
    ByteSum<D> sum;
    for (size_t block = 0; block < length; block += kBlock) {
        unrolled<kBlock / kLanes<D>>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto odd = hn::Or(cells_at(block + i * kLanes<D>), hn::Set(d, 1));
            sum.add(hn::SaturatedSub(hn::Set(d, cell::pivot(-cell::kUnitsPerLlr)), odd));
        });
    }
    return static_cast<int>(sum.total());
}

bool rows_overlap(const Matrix& cells, int most) {
    const Full<uint8_t> d;
    const auto count = static_cast<int>(cells.rows());
    const size_t length = cells.columns();
    int doubts[kNoError];
    int total = 0;
    for (int row = 0; row < count; ++row) {
        const uint8_t* const own = cells[row];
        total += doubts[row] = doubt_of(
            length, [=](size_t at) BMPGMDD_INLINE_LAMBDA { return hn::Load(d, own + at); });
    }
    const uint8_t* heavy[kNoError];
    size_t found = 0;
    for (int row = 0; row < count; ++row) {
        heavy[found] = cells[row];
        found += static_cast<size_t>((doubts[row] - most) * count > total);
    }
    for (size_t i = 1; i < found; ++i) {
        for (size_t j = 0; j < i; ++j) {
            const auto smaller = [a = heavy[i], b = heavy[j], d](size_t at) BMPGMDD_INLINE_LAMBDA {
                return hn::Max(hn::Load(d, a + at), hn::Load(d, b + at));
            };
            if (doubt_of(length, smaller) > most) {
                return true;
            }
        }
    }
    return false;
}
