// Flips bits of packed words at positions that are held by lane.

// To flip a bit in a word of up to 256 bits, the word is XORed with 32 consecutive bytes of this
// table. These bytes contain a single 1, or no 1 if they start at the offset `kNoFlip`.
constexpr size_t kFlipBytes = 2 * kRun;
constexpr size_t kNoFlip = 8 * kFlipBytes;
alignas(kBlock) constexpr auto kSingleOnes = [] {
    std::array<uint8_t, kNoFlip + kFlipBytes> table{};
    for (size_t bit = 0; bit < 8; ++bit) {
        table[bit * kFlipBytes + kFlipBytes - 1] = 1 << bit;
    }
    return table;
}();

// The offsets in kSingleOnes for a position in each lane.
class alignas(kBlock) Flips {
public:
    HWY_INLINE void set(ByteVec positions, ByteVec is_flipped) {
        static constexpr ShortTable kByRun{
            {16, 48, 80, 112, 144, 176, 208, 240, 0, 32, 64, 96, 128, 160, 192, 224}};
        const auto offsets =
            hn::Or(look_up(kByRun, hn::ShiftRight<4>(positions)), hn::AndNot(positions, bytes(15)));
        hn::StoreInterleaved2(hn::And(is_flipped, offsets),
                              hn::AndNot(is_flipped, bytes(kNoFlip >> 8)), ByteTag(),
                              reinterpret_cast<uint8_t*>(offsets_));
    }

    HWY_INLINE const uint8_t* at(size_t lane) const { return &kSingleOnes[offsets_[lane]]; }

private:
    uint16_t offsets_[kWidth];
};

// Applies `count` flips to the word of each component of a batch. Each word is loaded and stored
// only once, since a processor may delay every load until it knows the addresses of all earlier
// stores.
template <size_t Pitch, class Count>
HWY_INLINE void flip_words_of(const Batch& batch, const Flips* flips, Count count, uint8_t* words) {
    const hn::CappedTag<uint8_t, Pitch> d;
    for_components(batch, [&](size_t component, size_t block, size_t i) BMPGMDD_INLINE_LAMBDA {
        for (size_t at = 0; at < Pitch; at += hn::MaxLanes(d)) {
            uint8_t* const word = words + component * Pitch + at;
            auto bits = hn::Load(d, word);
            for (size_t flip = 0; flip < count; ++flip) {
                bits = hn::Xor(bits, hn::LoadU(d, flips[flip].at(block * kRun + i) + at));
            }
            hn::Store(bits, d, word);
        }
    });
}

template <size_t Pitch>
void flip_words_with(const Batch& batch, const Flips* flips, size_t count, uint8_t* words) {
    with_constant<6, 7>(count, [&](auto known) BMPGMDD_INLINE_LAMBDA {
        flip_words_of<Pitch>(batch, flips, known, words);
    });
}

HWY_INLINE void flip_words(const Batch& batch, const Flips* flips, size_t count, Words& words) {
    (words.pitch() == kRun ? flip_words_with<kRun> : flip_words_with<2 * kRun>)(batch, flips, count,
                                                                                words[0]);
}
