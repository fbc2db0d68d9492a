// Unpacks packed words into bytes.

// Returns masks for the runs that start at `position`. Each block has the bit that stores its run
// in a word's bytes.
HWY_INLINE ByteVec bits_for(size_t position) {
    alignas(kBlock) static constexpr auto kBits = [] {
        std::array<uint8_t, kWindow> bits{};
        for (size_t i = 0; i < kWindow; ++i) {
            bits[i] = 1 << bit_of(i);
        }
        return bits;
    }();
    return load(&kBits[position % kWindow]);
}

// `size` must be a multiple of the vector size.
HWY_INLINE void unpack_row(const uint8_t* a, const uint8_t* b, size_t size, uint8_t* bits) {
    for (size_t start = 0; start < size; start += kWindow) {
        const auto word =
            hn::Xor(load_in_each_block(a + start / 8), load_in_each_block(b + start / 8));
        for (size_t at = 0; at < std::min(kWindow, size - start); at += kWidth) {
            hn::StoreU(hn::Min(hn::And(word, bits_for(at)), bytes(1)), ByteTag(),
                       bits + start + at);
        }
    }
}

// Each row is written with some excess, which the next row overwrites. The last rows have no room
// for the excess, so they go through a buffer.
void unpack_sum(const Words& a, const Words& b, size_t rows, size_t columns, uint8_t* bits) {
    const size_t pitch = a.pitch();
    const uint8_t* first = a[0];
    const uint8_t* second = b[0];
    uint8_t* const end = bits + rows * columns;
    with_constant<32, 64, 128, 256, 512>(
        padded(columns, kWidth), [&](auto size) BMPGMDD_INLINE_LAMBDA {
            for (; size <= static_cast<size_t>(end - bits);
                 bits += columns, first += pitch, second += pitch) {
                unpack_row(first, second, size, bits);
            }
        });
    for (; bits < end; bits += columns, first += pitch, second += pitch) {
        uint8_t row[kMaxLength];
        unpack_row(first, second, padded(columns, kWidth), row);
        std::memcpy(bits, row, columns);
    }
}

template <class Count> HWY_INLINE void count_in_each(const Words& words, Count count) {
    with_constant<kRun, 2 * kRun>(words.pitch(), [&](auto pitch) BMPGMDD_INLINE_LAMBDA {
        const uint8_t* word = words[0];
        for (size_t i = 0, end = words.count(); i < end; ++i, word += pitch) {
            size_t ones = 0;
            for (size_t at = 0; at < pitch; at += sizeof(uint64_t)) {
                uint64_t part = 0;
                std::memcpy(&part, word + at, sizeof part);
                ones += hwy::PopCount(part);
            }
            count(i, ones);
        }
    });
}

void count_ones(const Words& rows, const Words& columns, Corrections& counts) {
    uint16_t* const by_row = counts.by_row.data();
    uint8_t* const by_column = counts.by_column.data();
    count_in_each(rows, [&](size_t row, size_t ones)
                            BMPGMDD_INLINE_LAMBDA { by_row[row] = static_cast<uint16_t>(ones); });
    count_in_each(columns, [&](size_t column, size_t ones) BMPGMDD_INLINE_LAMBDA {
        by_column[column] = static_cast<uint8_t>(std::min<size_t>(ones, UINT8_MAX));
    });
    counts.sum_rows();
}

void flip_cells(const Words& words, size_t step, Matrix& cells) {
    const Rows rows = cells.view();
    for (size_t row = 0; row < rows.count; row += step) {
        const uint8_t* const word = words[row];
        for (size_t at = 0; at < rows.length; at += kWidth) {
            const auto bits = hn::And(load_in_each_block(word + at / kWindow * kRun), bits_for(at));
            store(hn::Xor(load(rows[row] + at), ones_if_equal(bits, bits_for(at))), rows[row] + at);
        }
    }
}
