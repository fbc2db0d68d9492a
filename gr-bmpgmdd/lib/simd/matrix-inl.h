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

// It takes a row from each quarter of the matrix at a time, as `in_streams` does, so the columns'
// counts are updated once for four rows.
void read_decisions(Rows cells, size_t rows, size_t columns, uint8_t* bits,
                    Corrections& corrections) {
    using D = Full<uint8_t>;
    const D d;
    const hn::RebindToSigned<D> di;
    uint16_t* const by_row = corrections.by_row.data();
    uint8_t* const by_column = corrections.by_column.data();
    std::fill(corrections.by_column.begin(), corrections.by_column.end(), 0);
    // A cell is corrected if it is above -1 as a signed byte, and no lane is above 127.
    const size_t last = (cells.length - 1) / kLanes<D> * kLanes<D>;
    const auto is_in_row = hn::Lt(hn::Load(di, kLaneNumbers<int8_t>.data()),
                                  hn::Set(di, static_cast<int8_t>(cells.length - last)));
    const auto last_limits = hn::IfThenElse(is_in_row, hn::Set(di, -1), hn::Set(di, 127));
    // A large matrix is copied while each row is in the cache. A small one is copied last, so that
    // the counting does not wait for the stores to main memory.
    const bool is_large = cells.count * cells.stride > 16384;
    size_t total = 0;
    size_t most_in_row = 0;
    const auto read = [&](auto together, size_t first, size_t step) BMPGMDD_INLINE_LAMBDA {
        hn::Vec<decltype(di)> by_lane[together];
        unrolled<together>([&](auto i) BMPGMDD_INLINE_LAMBDA { by_lane[i] = hn::Zero(di); });
        const auto count = [&](size_t at, auto limits) BMPGMDD_INLINE_LAMBDA {
            auto sum = hn::Zero(di);
            unrolled<together>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                const auto lanes = hn::BitCast(di, hn::LoadU(d, cells[first + i * step] + at));
                const auto is_corrected = hn::VecFromMask(di, hn::Gt(lanes, limits));
                by_lane[i] = hn::Sub(by_lane[i], is_corrected);
                sum = hn::Sub(sum, is_corrected);
            });
            hn::StoreU(hn::SaturatedAdd(hn::LoadU(d, by_column + at), hn::BitCast(d, sum)), d,
                       by_column + at);
        };
        for (size_t at = 0; at < last; at += kLanes<D>) {
            count(at, hn::Set(di, -1));
        }
        count(last, last_limits);
        // Each row's count takes 16 bits of a word, so one sum across the lanes serves all.
        const hn::Repartition<uint64_t, D> words;
        auto packed = hn::Zero(words);
        unrolled<together>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            packed =
                hn::Add(packed, hn::ShiftLeft<16 * i>(hn::SumsOf8(hn::BitCast(d, by_lane[i]))));
        });
        const uint64_t counts = hn::GetLane(hn::SumOfLanes(words, packed));
        unrolled<together>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const size_t row = first + i * step;
            const size_t in_row = by_row[row] = static_cast<uint16_t>(counts >> 16 * i);
            total += in_row;
            most_in_row = std::max(most_in_row, in_row);
            if (is_large && row < rows) {
                copy_bits_with(d, cells[row], 0, 1, columns, bits + row * columns, 0);
            }
        });
    };
    const size_t quarter = cells.count / 4;
    for (size_t row = 0; row < quarter; ++row) {
        read(std::integral_constant<size_t, 4>(), row, quarter);
    }
    for (size_t row = 4 * quarter; row < cells.count; ++row) {
        read(std::integral_constant<size_t, 1>(), row, 0);
    }
    corrections.total = total;
    corrections.most_in_row = most_in_row;
    if (!is_large) {
        copy_bits_with(d, cells[0], cells.stride, rows, columns, bits, columns);
    }
}
