// Kernels on whole matrices.

template <class Stride>
HWY_INLINE void transpose_with(const Matrix& from, Stride from_stride, Matrix& to,
                               Stride to_stride) {
    using D = Full<uint8_t>;
    const D d;
    const size_t rows = from.rows();
    const size_t columns = from.columns();
    const uint8_t* const in = from[0];
    uint8_t* const out = to[0];
    Lookahead& lookahead = Lookahead::of_this_thread();
    // A band of rows fills whole cache lines of the result.
    for (size_t band = 0; band < rows; band += kBlock) {
        for (size_t column = 0; column < columns; column += kBlockBytes) {
            for (size_t row = band; row < std::min(rows, band + kBlock); row += kLanes<D>) {
                lookahead.fetch(kLanes<D> / 16);
                const uint8_t* const tile = in + row * from_stride + column;
                uint8_t* const turned = out + column * to_stride + row;
                transpose_blocks(
                    d,
                    [&](size_t i) BMPGMDD_INLINE_LAMBDA {
                        return load_blocks(d, [&](size_t block) BMPGMDD_INLINE_LAMBDA {
                            return tile + (block * kBlockBytes + i) * from_stride;
                        });
                    },
                    [&](size_t i, hn::Vec<D> lanes)
                        BMPGMDD_INLINE_LAMBDA { hn::Store(lanes, d, turned + i * to_stride); });
            }
        }
    }
}

void transpose(const Matrix& from, Matrix& to) {
    if (from.stride() != to.stride()) {
        transpose_with(from, from.stride(), to, to.stride());
        return;
    }
    with_constant<Matrix::stride_for(64), Matrix::stride_for(128), Matrix::stride_for(256)>(
        from.stride(),
        [&](auto stride) BMPGMDD_INLINE_LAMBDA { transpose_with(from, stride, to, stride); });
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
        interleave_halves(d, bytes);
        interleave_halves(d, bytes);
        interleave_halves(d, bytes);
#pragma GCC unroll 8
        for (size_t i = 0; i < 8; ++i) {
            hn::StoreU(bytes[i], d, reinterpret_cast<uint8_t*>(words + column + 2 * i));
        }
    }
}
