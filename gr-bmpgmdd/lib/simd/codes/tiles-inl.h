// The permutations of oFEC's tiles. A tile is two squares of 16 by 16 bytes, one above the other.

void xor_columns(const uint8_t* from, size_t from_stride, uint8_t* to, size_t to_stride) {
    const hn::CappedTag<uint8_t, kRun> d;
#pragma GCC unroll 4
    for (size_t row = 0; row < 2 * kRun; ++row, from += from_stride, to += to_stride) {
        hn::StoreU(with_lanes_xored(d, hn::LoadU(d, from), row % kRun), d, to);
    }
}

// Within a square, this is a transposition between two XORs of the columns.
void xor_rows(const uint8_t* from, size_t from_stride, uint8_t* to, size_t to_stride) {
    using D = UpTo256<uint8_t>;
    const D d;
    Lookahead::of_this_thread().fetch(12);
    for (size_t square = 0; square < 2; square += kBlocks<D>) {
        transpose_blocks(
            d,
            [&](size_t row) BMPGMDD_INLINE_LAMBDA {
                const auto address_of = [&](size_t block) BMPGMDD_INLINE_LAMBDA {
                    return from + (block * kRun + row) * from_stride;
                };
                return with_lanes_xored(d, load_blocks(d, address_of, square), row);
            },
            [&](size_t row, hn::Vec<D> lanes) BMPGMDD_INLINE_LAMBDA {
                const auto address_of = [&](size_t block) BMPGMDD_INLINE_LAMBDA {
                    return to + ((block ^ 1) * kRun + row) * to_stride;
                };
                store_blocks(with_lanes_xored(d, lanes, row), d, address_of, square);
            });
    }
}
