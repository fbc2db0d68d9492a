// The decisions of Chase's search as packed bits.

// Expands the bits of a word into flags, for the lanes that start at `first`.
class BitSpreader {
public:
    HWY_INLINE explicit BitSpreader(size_t first)
        : byte_(hn::ShiftRight<3>(load(kLaneNumbers<uint8_t>.data() + first))),
          bit_(as_bytes(hn::Set(UpTo256<uint64_t>(), 0x8040201008040201))) {}

    HWY_INLINE ByteVec operator()(uint32_t word) const {
        const auto copies =
            hn::TableLookupBytes(as_bytes(hn::Set(UpTo256<uint32_t>(), word)), byte_);
        return ones_if_equal(hn::And(copies, bit_), bit_);
    }

private:
    ByteVec byte_;
    ByteVec bit_;
};

// Joins the bytes of each lane's syndrome, and adds the syndrome of the channel's decisions.
template <size_t Halves>
HWY_INLINE void join_syndromes(const ByteVec (&planes)[8], const uint64_t* channel,
                               uint64_t* syndromes) {
    const ByteTag d;
    using Wide = UpTo256<uint64_t>;
    const hn::Rebind<uint32_t, Wide> narrow;
    alignas(kBlock) uint32_t halves[Halves][kLanes<ByteTag>];
    for (size_t half = 0; half < Halves; ++half) {
        const ByteVec* four = planes + 4 * half;
        hn::StoreInterleaved4(four[0], four[1], four[2], four[3], d,
                              reinterpret_cast<uint8_t*>(halves[half]));
    }
    for (size_t i = 0; i < kLanes<ByteTag>; i += kLanes<Wide>) {
        auto sum = hn::LoadU(Wide(), channel + i);
        unrolled<Halves>([&](auto half) BMPGMDD_INLINE_LAMBDA {
            const auto part = hn::PromoteTo(Wide(), hn::Load(narrow, halves[half] + i));
            sum = hn::Xor(sum, hn::ShiftLeft<32 * half>(part));
        });
        hn::StoreU(sum, Wide(), syndromes + i);
    }
}

// Packs the top bits of value_at(position) for the lanes from `first` on, and finds the syndromes.
template <class ValueAt>
HWY_INLINE void pack_signs(size_t length, size_t first, const PackedStrip hard, uint64_t* syndromes,
                           ValueAt value_at) {
    const ByteTag d;
    ByteVec planes[8];
    repeated<8>([&](auto i) BMPGMDD_INLINE_LAMBDA { planes[i] = hn::Zero(d); });
    for (size_t start = 0; start < length; start += kWordBits) {
        ByteVec nibbles[8];
        repeated<8>([&](auto nibble) BMPGMDD_INLINE_LAMBDA {
            // Averaging shifts the earlier signs down by one bit, and puts the new sign above them.
            auto signs = hn::Zero(d);
            repeated<4>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                signs =
                    hn::AverageRound(signs, hn::And(value_at(start + 4 * nibble + i), bytes(0x80)));
            });
            nibbles[nibble] = as_bytes(hn::ShiftRight<3>(as_words(signs)));
        });
        const uint8_t* tables = hard.tables + start / 4 * hard.planes * 16;
        for (size_t plane = 0; plane < hard.planes; ++plane) {
            auto sum = planes[plane];
            repeated<8>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                const auto table = hn::LoadDup128(d, tables + 16 * (i * hard.planes + plane));
                sum = hn::Xor(sum, hn::TableLookupBytes(table, nibbles[i]));
            });
            planes[plane] = sum;
        }
        const auto byte = [&](size_t i) BMPGMDD_INLINE_LAMBDA {
            return hn::Or(nibbles[2 * i], as_bytes(hn::ShiftLeft<4>(as_words(nibbles[2 * i + 1]))));
        };
        uint32_t* const to = hard.words + start / kWordBits * hard.pitch + first;
        hn::StoreInterleaved4(byte(0), byte(1), byte(2), byte(3), d,
                              reinterpret_cast<uint8_t*>(to));
    }
    if (hard.planes <= 4) {
        join_syndromes<1>(planes, hard.channel_syndromes + first, syndromes + first);
    } else {
        join_syndromes<2>(planes, hard.channel_syndromes + first, syndromes + first);
    }
}

void receive_decisions(const uint32_t* decisions, size_t length, const PackedStrip& hard,
                       uint64_t* syndromes) {
    for (size_t first = 0; first < kStrip; first += kLanes<ByteTag>) {
        const BitSpreader spread(first);
        pack_signs(length, first, hard, syndromes, [&](size_t position) BMPGMDD_INLINE_LAMBDA {
            return spread(decisions[position]);
        });
    }
}

// Processes `Words` words of each component at a time, so that they stay in registers.
template <size_t Words> void flip_packed_by(const Search& search, const PackedStrip& hard) {
    using D = UpTo256<uint32_t>;
    const D d;
    const size_t count = search.test_bits + search.t;
    const size_t pitch = hard.pitch;
    for (size_t start = 0; start * kWordBits < search.length; start += Words) {
        for (size_t first = 0; first < search.count; first += kLanes<D>) {
            uint32_t* const at = hard.words + start * pitch + first;
            hn::Vec<D> bits[Words];
            repeated<Words>([&](auto i)
                                BMPGMDD_INLINE_LAMBDA { bits[i] = hn::Load(d, at + i * pitch); });
            for (size_t flip = 0; flip < count; ++flip) {
                const auto position = hn::ShiftRight<kStripBits>(hn::PromoteTo(
                    d, hn::Load(hn::Rebind<uint16_t, D>(), search.flips[flip] + first)));
                const auto word = hn::Sub(hn::ShiftRight<5>(position), hn::Set(d, start));
                const auto bit =
                    hn::Shl(hn::Set(d, 1), hn::And(position, hn::Set(d, kWordBits - 1)));
                repeated<Words>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                    bits[i] =
                        hn::Xor(bits[i], hn::IfThenElseZero(hn::Eq(word, hn::Set(d, i)), bit));
                });
            }
            repeated<Words>([&](auto i)
                                BMPGMDD_INLINE_LAMBDA { hn::Store(bits[i], d, at + i * pitch); });
        }
    }
}

void flip_packed(const Search& search, const PackedStrip& hard) {
    const auto flip = search.length <= kWordBits       ? flip_packed_by<1>
                      : search.length <= 2 * kWordBits ? flip_packed_by<2>
                                                       : flip_packed_by<kWordRun>;
    flip(search, hard);
}

void flip_cells_by_packed(const uint32_t* words, size_t pitch, Matrix& cells) {
    const Rows rows = cells.view();
    for (size_t first = 0; first < kWordBits; first += kLanes<ByteTag>) {
        const BitSpreader spread(first);
        for (size_t at = first; at < rows.length; at += kWordBits) {
            const uint32_t* const own = words + at / kWordBits * pitch;
#pragma GCC unroll 4
            for (size_t row = 0; row < rows.count; ++row) {
                store(hn::Xor(load(rows[row] + at), spread(own[row])), rows[row] + at);
            }
        }
    }
}
