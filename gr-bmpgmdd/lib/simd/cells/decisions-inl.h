// From cells to a frame's decisions.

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
