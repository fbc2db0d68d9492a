// Measures how unlikely a frame's decisions are, given only the channel's values.

// -log2 P is log2(1 + exp(-|L|)) if a decision agrees with the channel, and is larger by |L| / ln 2
// otherwise.
double surprisal(Rows cells, int shift) {
    using D = Full<uint8_t>;
    // This table has the first term in units of 1/255, for |L| = 0, 0.5, ... 7.5.
    alignas(16) static constexpr uint8_t kAgreeing[16] = {255, 174, 115, 74, 47, 29, 18, 11,
                                                          7,   4,   2,   2,  1,  1,  0,  0};
    const D d;
    const hn::RebindToSigned<D> di;
    const auto table = hn::LoadDup128(d, kAgreeing);
    ByteSum<D> first_terms;
    ByteSum<D> overruled_halves;
    const auto add = [&](hn::Vec<D> cell) BMPGMDD_INLINE_LAMBDA {
        const auto flipped =
            hn::BitCast(d, hn::VecFromMask(di, hn::Gt(hn::BitCast(di, cell), hn::Set(di, -1))));
        const auto eighths = hn::And(hn::Xor(cell, flipped), hn::Set(d, 0x7E));
        const auto halves =
            hn::Min(hn::ShiftRightSame(hn::Add(eighths, eighths), shift), hn::Set(d, 15));
        first_terms.add(hn::TableLookupBytes(table, halves));
        overruled_halves.add(hn::And(halves, flipped));
    };
    const size_t whole = (cells.length - 1) / kLanes<D> * kLanes<D>;
    const auto in_row = hn::Lt(hn::Load(di, kLaneNumbers<int8_t>.data()),
                               hn::Set(di, static_cast<int8_t>(cells.length - whole)));
    for (size_t row = 0; row < cells.count; ++row) {
        for (size_t at = 0; at < whole; at += kLanes<D>) {
            add(hn::LoadU(d, cells[row] + at));
        }
        add(hn::IfThenElse(hn::RebindMask(d, in_row), hn::LoadU(d, cells[row] + whole),
                           hn::Set(d, cell::kPadding)));
    }
    return static_cast<double>(first_terms.total()) * (1.0 / 255) +
           static_cast<double>(overruled_halves.total()) * (M_LOG2E / 2);
}
