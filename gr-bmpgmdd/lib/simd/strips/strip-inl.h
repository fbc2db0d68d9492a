// Definitions shared by the kernels on strips.

HWY_INLINE WordVec promoted(const uint8_t* lanes) {
    return hn::PromoteTo(WordTag(), hn::Load(hn::Rebind<uint8_t, WordTag>(), lanes));
}

// Returns |L| in steps, rounded up, plus 128. The cells must have the channel's decisions.
HWY_INLINE ByteVec biased_magnitudes(const uint8_t* cells) {
    return hn::AverageRound(hn::LoadU(ByteTag(), cells), bytes(129));
}

HWY_INLINE ByteVec magnitudes(const uint8_t* cells) {
    return hn::Xor(biased_magnitudes(cells), bytes(0x80));
}

// Undoes `widened`, for words whose high bytes are zero.
HWY_INLINE ByteVec narrowed_again(WordVec lower, WordVec upper) {
    const auto both = as_bytes(hn::Or(lower, hn::ShiftLeft<8>(upper)));
    alignas(16) static constexpr uint8_t kEvenFirst[16] = {0, 2, 4, 6, 8, 10, 12, 14,
                                                           1, 3, 5, 7, 9, 11, 13, 15};
    return hn::TableLookupBytes(both, hn::LoadDup128(ByteTag(), kEvenFirst));
}

// Stores the two widened halves in the order of the bytes.
template <class V> HWY_INLINE void store_widened(V lower, V upper, uint16_t* to) {
    const hn::DFromV<V> d;
    if constexpr (kLanes<hn::DFromV<V>> == 8) {
        hn::Store(lower, d, to);
        hn::Store(upper, d, to + 8);
    } else {
        hn::Store(hn::ConcatLowerLower(d, upper, lower), d, to);
        hn::Store(hn::ConcatUpperUpper(d, upper, lower), d, to + 16);
    }
}

// Stores high << 8 | low for each lane.
HWY_INLINE void store_joined(ByteVec high, ByteVec low, uint16_t* to) {
    store_widened(widened<false>(high, low), widened<true>(high, low), to);
}

HWY_INLINE WordVec lane_numbers(size_t first) {
    return hn::Load(WordTag(), kLaneNumbers<uint16_t>.data() + first);
}

// Returns the offsets of kNoError.
HWY_INLINE WordVec no_errors(size_t first) {
    return hn::Or(words(kNoError * kStrip), lane_numbers(first));
}

// Turns the positions of the lanes from `first` on into offsets.
class OffsetWriter {
public:
    HWY_INLINE explicit OffsetWriter(size_t first)
        : first_(first),
          lower_(widened<false>(bytes(0), load(kLaneNumbers<uint8_t>.data() + first))),
          upper_(widened<true>(bytes(0), load(kLaneNumbers<uint8_t>.data() + first))) {}

    // `lower` and `upper` are positions that `widened` has interleaved.
    HWY_INLINE void write(WordVec lower, WordVec upper, Offset* to) const {
        store_widened(hn::Or(hn::ShiftLeft<kStripBits>(lower), lower_),
                      hn::Or(hn::ShiftLeft<kStripBits>(upper), upper_), to + first_);
    }

    // Writes kNoError's offset where the flag is set.
    HWY_INLINE void write_unless(ByteVec is_none, ByteVec positions, Offset* to) const {
        const auto high = hn::And(is_none, bytes(kNoError >> 8));
        const auto low = hn::AndNot(is_none, positions);
        write(widened<false>(high, low), widened<true>(high, low), to);
    }

private:
    size_t first_;
    WordVec lower_;
    WordVec upper_;
};

// Calls body(lane) for every second lane in use. The number of lanes is rounded up to kLaneRun.
template <class Body> HWY_INLINE void for_lane_pairs(size_t lanes, Body body) {
    repeated<kStrip / kLaneRun>([&](auto run) BMPGMDD_INLINE_LAMBDA {
        if (run == 0 || run * kLaneRun < lanes) {
            repeated<kLaneRun / 2>([&](auto i)
                                       BMPGMDD_INLINE_LAMBDA { body(run * kLaneRun + 2 * i); });
        }
    });
}

// The loops over lanes are limited by their loads, so they load two offsets at a time.
HWY_INLINE std::pair<size_t, size_t> two_offsets(const Offset* offsets) {
    uint32_t two = 0;
    std::memcpy(&two, offsets, sizeof two);
    return {two & 0xFFFF, two >> 16};
}

// Calls body(offset, lane).
template <class Body> HWY_INLINE void for_offsets(const Offset* offsets, size_t lanes, Body body) {
    for_lane_pairs(lanes, [&](size_t lane) BMPGMDD_INLINE_LAMBDA {
        const auto [even, odd] = two_offsets(offsets + lane);
        body(even, lane);
        body(odd, lane + 1);
    });
}

// Returns the low bytes of words_at(lane), for the two vectors of words that cover one vector of
// bytes.
template <class WordsAt> HWY_INLINE ByteVec low_bytes(size_t first, WordsAt words_at) {
    return hn::ConcatEven(ByteTag(), as_bytes(words_at(first + kLanes<WordTag>)),
                          as_bytes(words_at(first)));
}

// Returns the positions of one test bit as bytes. The component must have at most 256 bits.
HWY_INLINE ByteVec tested_positions(const Search& search, size_t rank, size_t first) {
    return low_bytes(first, [&](size_t lane) BMPGMDD_INLINE_LAMBDA {
        return hn::ShiftRight<kStripBits>(load(search.tested[rank] + lane));
    });
}

HWY_INLINE ByteVec margin_of(ByteVec metric, ByteVec best) {
    return select(ones_if_equal(metric, bytes(kNoCandidate)), bytes(Margins::kNoCompetitor),
                  hn::Min(hn::Sub(metric, best), bytes(Margins::kMost)));
}
