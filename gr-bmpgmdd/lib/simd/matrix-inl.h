// Kernels on whole matrices.

// Sixteen bytes of `from` in the first block, and those sixteen rows further down in the second.
template <class D> HWY_INLINE hn::Vec<D> load_stacked(D d, const uint8_t* from, size_t stride) {
    if constexpr (kLanes<D> == 16) {
        return hn::Load(d, from);
    } else {
        const hn::Half<D> half;
        return hn::Combine(d, hn::Load(half, from + 16 * stride), hn::Load(half, from));
    }
}

// Interleaves vector i with vector i + 4. Three rounds transpose eight vectors.
template <class D> HWY_INLINE void riffle(D d, hn::Vec<D> (&v)[8]) {
    hn::Vec<D> out[8];
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i) {
        out[2 * i] = hn::InterleaveLower(d, v[i], v[i + 4]);
        out[2 * i + 1] = hn::InterleaveUpper(d, v[i], v[i + 4]);
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; ++i) {
        v[i] = out[i];
    }
}

template <class D>
HWY_INLINE void transpose_tile(D d, const uint8_t* from, size_t from_stride, uint8_t* to,
                               size_t to_stride) {
    hn::Vec<D> halves[2][8];
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; ++i) {
        const auto upper = load_stacked(d, from + i * from_stride, from_stride);
        const auto lower = load_stacked(d, from + (i + 8) * from_stride, from_stride);
        halves[0][i] = hn::InterleaveLower(d, upper, lower);
        halves[1][i] = hn::InterleaveUpper(d, upper, lower);
    }
#pragma GCC unroll 2
    for (auto& half : halves) {
        riffle(d, half);
        riffle(d, half);
        riffle(d, half);
#pragma GCC unroll 8
        for (const auto& column : half) {
            hn::Store(column, d, to);
            to += to_stride;
        }
    }
}

void transpose(const Matrix& from, Matrix& to) {
    using D = UpTo256<uint8_t>;
    const size_t rows = from.rows();
    const size_t columns = from.columns();
    for (size_t band = 0; band < rows; band += kBlock) {
        for (size_t column = 0; column < columns; column += 16) {
            for (size_t row = band; row < std::min(rows, band + kBlock); row += kLanes<D>) {
                transpose_tile(D(), from[row] + column, from.stride(), to[column] + row,
                               to.stride());
            }
        }
    }
}

// Bit i of each lane is bit 0 of the byte i rows down.
template <class D> HWY_INLINE hn::Vec<D> nibbles(D d, const uint8_t* bits, size_t stride) {
    auto nibble = hn::Zero(d);
#pragma GCC unroll 4
    for (int row = 3; row >= 0; --row) {
        nibble =
            hn::OrAnd(hn::Add(nibble, nibble), hn::Load(d, bits + row * stride), hn::Set(d, 1));
    }
    return nibble;
}

void map_columns(const Matrix& bits, size_t rows, const uint8_t* tables, Matrix& planes) {
    using D = Full<uint8_t>;
    constexpr size_t kGroups = 8;
    const D d;
    const size_t stride = bits.stride();
    const size_t columns = planes.columns();
    const size_t plane_count = planes.rows();
    const size_t plane_stride = planes.stride();
    uint8_t* const sums = planes[0];
    std::memset(sums, 0, plane_count * plane_stride);

    for (size_t row = 0; row < rows; row += 4 * kGroups, tables += 16 * kGroups * plane_count) {
        const uint8_t* band = bits[row];
        for (size_t column = 0; column < columns; column += kLanes<D>) {
            hn::Vec<D> index[kGroups];
#pragma GCC unroll 8
            for (size_t group = 0; group < kGroups; ++group) {
                index[group] = nibbles(d, band + 4 * group * stride + column, stride);
            }
            for (size_t plane = 0; plane < plane_count; ++plane) {
                uint8_t* at = sums + plane * plane_stride + column;
                auto sum = hn::Load(d, at);
#pragma GCC unroll 8
                for (size_t group = 0; group < kGroups; ++group) {
                    const auto table =
                        hn::LoadDup128(d, tables + 16 * (group * plane_count + plane));
                    sum = hn::Xor(sum, hn::TableLookupBytes(table, index[group]));
                }
                hn::Store(sum, d, at);
            }
        }
    }
}

void join_planes(const Matrix& planes, uint64_t* words) {
    using D = hn::CappedTag<uint8_t, 16>;
    const D d;
    for (size_t column = 0; column < planes.columns(); column += kLanes<D>) {
        // The matrix is padded with rows of zeros.
        hn::Vec<D> bytes[8];
#pragma GCC unroll 8
        for (size_t plane = 0; plane < 8; ++plane) {
            bytes[plane] = hn::Load(d, planes[plane] + column);
        }
        riffle(d, bytes);
        riffle(d, bytes);
        riffle(d, bytes);
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; ++i) {
            hn::StoreU(bytes[i], d, reinterpret_cast<uint8_t*>(words + column + 2 * i));
        }
    }
}

void read_decisions(Rows cells, size_t rows, size_t columns, uint8_t* bits,
                    Corrections& corrections) {
    using D = Full<uint8_t>;
    const D d;
    const hn::RebindToSigned<D> di;
    uint16_t* const by_row = corrections.by_row.data();
    uint8_t* const by_column = corrections.by_column.data();
    std::fill(corrections.by_column.begin(), corrections.by_column.end(), 0);
    const size_t last = (cells.length - 1) / kLanes<D> * kLanes<D>;
    const auto ones_in_last = hn::IfThenElseZero(
        hn::RebindMask(d, hn::Lt(hn::Load(di, kLaneNumbers<int8_t>.data()),
                                 hn::Set(di, static_cast<int8_t>(cells.length - last)))),
        hn::Set(d, 1));
    size_t total = 0;
    in_streams(cells.count, [&](size_t row) BMPGMDD_INLINE_LAMBDA {
        const uint8_t* const from = cells[row];
        const auto count = [=](size_t at, hn::Vec<D> ones) BMPGMDD_INLINE_LAMBDA {
            const auto agrees = hn::BroadcastSignBit(hn::BitCast(di, hn::LoadU(d, from + at)));
            const auto corrected = hn::AndNot(hn::BitCast(d, agrees), ones);
            hn::StoreU(hn::SaturatedAdd(hn::LoadU(d, by_column + at), corrected), d,
                       by_column + at);
            return corrected;
        };
        auto counts = count(last, ones_in_last);
#pragma GCC unroll 2
        for (size_t at = 0; at < last; at += kLanes<D>) {
            counts = hn::Add(counts, count(at, hn::Set(d, 1)));
        }
        ByteSum<D> sum;
        sum.add(counts);
        total += by_row[row] = static_cast<uint16_t>(sum.total());
        if (row < rows) {
            copy_bits_with(d, from, 0, 1, columns, bits + row * columns, 0);
        }
    });
    corrections.total = total;
}
