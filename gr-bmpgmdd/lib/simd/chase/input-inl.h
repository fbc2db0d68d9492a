// The input of Chase's search.

// value_at(position) counts steps towards the channel's decision, and is called in order.
template <class ValueAt>
HWY_INLINE void receive(size_t first, const PackedStrip& hard, Search& search, ValueAt value_at) {
    uint8_t* const reliabilities = search.reliabilities[0] + first;
    pack_signs(search.length, first, hard, search.syndromes,
               [&](size_t position) BMPGMDD_INLINE_LAMBDA {
                   const ByteVec value = value_at(position);
                   store(as_bytes(hn::Abs(as_signed(value))), reliabilities + position * kStrip);
                   return value;
               });
}

// Walks down a column of vectors. GCC would keep the addresses of 32 rows on the stack.
class RowCursor {
public:
    HWY_INLINE RowCursor(const Rows& rows, size_t first)
        : at_(rows.first + first), stride_(rows.stride) {}

    HWY_INLINE const uint8_t* next() {
        asm("" : "+r"(at_));
        prefetch<1>(reinterpret_cast<uintptr_t>(at_) + 8 * stride_);
        return std::exchange(at_, at_ + stride_);
    }

private:
    const uint8_t* at_;
    size_t stride_;
};

void receive_channel(Rows channel, const PackedStrip& hard, Search& search) {
    const size_t length = search.length;
    for (size_t first = 0; first < search.count; first += kLanes<StripBytes>) {
        RowCursor cells(channel, first);
        for (size_t start = 0; start < length; start += kWordBits) {
            PerLane<uint8_t>* const reliabilities = search.reliabilities + start;
            repeated<kWordBits>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                store(magnitudes(cells.next()), reliabilities[i] + first);
            });
            auto* const words =
                reinterpret_cast<uint8_t*>(hard.words + start / kWordBits * hard.pitch + first);
            repeated<4>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                store(bytes(0), words + i * kLanes<StripBytes>);
            });
        }
    }
    std::copy_n(hard.channel_syndromes, kStrip, search.syndromes);
}

void receive_messages(Rows channel, const uint32_t* decisions, const uint32_t* weights,
                      const PackedStrip& hard, Search& search) {
    for (size_t first = 0; first < search.count; first += kLanes<StripBytes>) {
        const BitSpreader spread(first);
        RowCursor cells(channel, first);
        // The complement of w is -w - 1, so |L| rounded up gives mu rounded towards the decision.
        receive(first, hard, search, [&](size_t position) BMPGMDD_INLINE_LAMBDA {
            const auto weight = as_bytes(hn::Set(UpTo256<uint32_t>(), weights[position]));
            return hn::Add(biased_magnitudes(cells.next()),
                           hn::Xor(weight, spread(decisions[position])));
        });
    }
}

void receive_soft_values(Rows soft, const PackedStrip& hard, Search& search) {
    for (size_t first = 0; first < search.count; first += kLanes<StripBytes>) {
        RowCursor values(soft, first);
        receive(first, hard, search,
                [&](size_t /*position*/) BMPGMDD_INLINE_LAMBDA { return load(values.next()); });
    }
}

void receive_cells(Rows cells, const uint8_t* pivots, size_t first, Search& search) {
    PerLane<uint8_t>* const reliabilities = search.reliabilities + first;
#pragma GCC unroll 2
    for (size_t row = 0; row < cells.count; ++row) {
        const auto offset = bytes(pivots[row] / 2);
        for (size_t lane = 0; lane < kStrip; lane += kLanes<StripBytes>) {
            const auto steps =
                hn::AverageRound(hn::LoadU(StripBytes(), cells[row] + lane), bytes(1));
            store(as_bytes(hn::Abs(as_signed(hn::Sub(steps, offset)))), reliabilities[row] + lane);
        }
    }
}
