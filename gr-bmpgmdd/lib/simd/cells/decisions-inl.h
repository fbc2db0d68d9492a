// Reads a frame's decisions from its cells.

// Counts the corrections in `Together` rows, which are `step` apart and start at row `first`, so
// that the columns' counts are updated once for all these rows. A cell that agrees with the channel
// is negative as a signed byte. So are the lanes that `is_beyond` flags in the last vector.
template <size_t Together, class D>
HWY_INLINE void count_corrections(D d, const Rows& cells, size_t first, size_t step, size_t vectors,
                                  hn::Vec<D> is_beyond, uint16_t* by_row, uint8_t* by_column) {
    const hn::RebindToSigned<D> di;
    hn::Vec<D> by_lane[Together];
    std::fill_n(by_lane, Together, hn::Set(d, static_cast<uint8_t>(vectors)));
    const auto count = [&](size_t at, hn::Vec<D> is_left_out) BMPGMDD_INLINE_LAMBDA {
        auto sum = hn::Set(d, Together);
        unrolled<Together>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto lanes = hn::Or(hn::LoadU(d, cells[first + i * step] + at), is_left_out);
            const auto agrees =
                hn::BitCast(d, hn::VecFromMask(di, hn::Lt(hn::BitCast(di, lanes), hn::Zero(di))));
            by_lane[i] = hn::Add(by_lane[i], agrees);
            sum = hn::Add(sum, agrees);
        });
        hn::StoreU(hn::SaturatedAdd(hn::LoadU(d, by_column + at), sum), d, by_column + at);
    };
    for (size_t i = 0; i + 1 < vectors; ++i) {
        count(i * kLanes<D>, hn::Zero(d));
    }
    count((vectors - 1) * kLanes<D>, is_beyond);

    // Each row's count occupies 16 bits of a word, so one sum across the lanes covers all the rows.
    const hn::Repartition<uint64_t, D> words;
    auto packed = hn::Zero(words);
    unrolled<Together>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        packed = hn::Add(packed, hn::ShiftLeft<16 * i>(hn::SumsOf8(by_lane[i])));
    });
    const uint64_t counts = hn::GetLane(hn::SumOfLanes(words, packed));
    unrolled<Together>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        by_row[first + i * step] = static_cast<uint16_t>(counts >> 16 * i);
    });
}

void read_decisions(Rows cells, size_t rows, size_t columns, uint8_t* bits,
                    Corrections& corrections) {
    using D = Full<uint8_t>;
    const D d;
    const hn::RebindToSigned<D> di;
    uint16_t* const by_row = corrections.by_row.data();
    uint8_t* const by_column = corrections.by_column.data();
    std::fill(corrections.by_column.begin(), corrections.by_column.end(), 0);
    const auto last_lane = hn::Set(di, static_cast<int8_t>((cells.length - 1) % kLanes<D>));
    const auto is_beyond = hn::BitCast(
        d, hn::VecFromMask(di, hn::Gt(hn::Load(di, kLaneNumbers<int8_t>.data()), last_lane)));
    const size_t vectors = padded(cells.length, kLanes<D>) / kLanes<D>;
    // The loop reads one row from each quarter of the matrix at a time, as `in_streams` does. A
    // large matrix is copied while those rows are in the L1 cache. A small matrix is copied last,
    // so that the counting does not wait for the stores to main memory.
    const size_t quarter = cells.count / 4;
    const bool is_large = cells.count * cells.stride > 16384;
    const size_t early_rows = is_large ? std::min(rows, 4 * quarter) : 0;
    for (size_t first = 0; first < quarter; ++first) {
        count_corrections<4>(d, cells, first, quarter, vectors, is_beyond, by_row, by_column);
        for (size_t row = first; row < early_rows; row += quarter) {
            copy_bits_with(d, cells[row], 0, 1, columns, bits + row * columns, 0);
        }
    }
    for (size_t row = 4 * quarter; row < cells.count; ++row) {
        count_corrections<1>(d, cells, row, 0, vectors, is_beyond, by_row, by_column);
    }
    corrections.sum_rows();
    copy_bits_with(d, cells[early_rows], cells.stride, rows - early_rows, columns,
                   bits + early_rows * columns, columns);
}
