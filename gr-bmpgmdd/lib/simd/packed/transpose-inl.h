// Builds a side's packed words and their syndromes, from cells or from the crossing side's words.

// Transposes one window, which has a vector for each byte, and stores the word of each lane.
template <class Pitch>
HWY_INLINE void store_words(const ByteVec* window, Pitch pitch, uint8_t* to) {
    transpose_blocks(
        ByteTag(), [&](size_t i) BMPGMDD_INLINE_LAMBDA { return window[i]; },
        [&](size_t i, ByteVec blocks) BMPGMDD_INLINE_LAMBDA {
            store_blocks(blocks, ByteTag(), [&](size_t block) BMPGMDD_INLINE_LAMBDA {
                return to + (block * kRun + i) * pitch;
            });
        });
}

// Stores the words of the components that start at `first`, and their syndromes. `word` has a
// vector for each byte of the words. Returns the number of non-zero syndromes.
size_t take_words(const ByteVec* word, size_t length, size_t first, Words* words,
                  const SyndromeOutput& syndromes) {
    if (words != nullptr) {
        uint8_t* const origin = (*words)[first];
        with_constant<kRun, 2 * kRun>(words->pitch(), [&](auto pitch) BMPGMDD_INLINE_LAMBDA {
            for (size_t at = 0; at < pitch; at += kRun) {
                store_words(word + at, pitch, origin + at);
            }
        });
    }
    ByteVec planes[kMaxPlanes];
    find_syndromes(syndromes.map, word, length, planes);
    auto any = bytes(0);
    for (size_t i = 0; i < syndromes.map.planes; ++i) {
        const auto plane = syndromes.added == nullptr
                               ? planes[i]
                               : hn::Xor(planes[i], load((*syndromes.added)[i] + first));
        store(plane, syndromes.planes[i] + first);
        any = hn::Or(any, plane);
    }
    return kWidth - hn::CountTrue(ByteTag(), hn::Eq(any, bytes(0)));
}

// Bit k of each lane is the decision of the cell 16 k rows down.
template <size_t Runs>
HWY_INLINE void pack_window(const uint8_t* cells, size_t stride, ByteVec* word) {
    for (size_t i = 0; i < kRun; ++i, cells += stride) {
        auto bits = bytes(0);
        repeated<Runs>([&](auto done) BMPGMDD_INLINE_LAMBDA {
            bits = hn::OrAnd(hn::Add(bits, bits), load(cells + (Runs - 1 - done) * kRun * stride),
                             bytes(1));
        });
        word[i] = bits;
    }
}

void row_syndromes(const Matrix& cells, const SyndromeOutput& syndromes) {
    const size_t stride = cells.stride();
    for (size_t first = 0; first < cells.rows(); first += kWidth) {
        ByteVec word[kMaxWordBytes];
        // The blocks of a vector that lie beyond the matrix repeat its last rows.
        const uint8_t* squares[kBlockCount];
        for (size_t block = 0; block < kBlockCount; ++block) {
            squares[block] = cells[std::min(first + block * kRun, cells.rows() - kRun)];
        }
        for (size_t column = 0; column < cells.columns(); column += kWindow) {
            ByteVec by_block[kRun];
            for (size_t i = 0; i < kRun; ++i) {
                auto bits = bytes(0);
                repeated<8>([&](auto done) BMPGMDD_INLINE_LAMBDA {
                    const auto run =
                        load_blocks(ByteTag(), [&](size_t block) BMPGMDD_INLINE_LAMBDA {
                            return squares[block] + i * stride + column + (7 - done) * kRun;
                        });
                    bits = hn::OrAnd(hn::Add(bits, bits), run, bytes(1));
                });
                by_block[i] = bits;
            }
            transpose_blocks(
                ByteTag(), [&](size_t i) BMPGMDD_INLINE_LAMBDA { return by_block[i]; },
                [&](size_t i, ByteVec lanes)
                    BMPGMDD_INLINE_LAMBDA { word[column / 8 + i] = lanes; });
        }
        take_words(word, cells.columns(), first, nullptr, syndromes);
    }
}

size_t pack_columns(const Matrix& cells, Words& words, const SyndromeOutput& syndromes) {
    Lookahead& lookahead = Lookahead::of_this_thread();
    size_t unsolved = 0;
    for (size_t first = 0; first < words.count(); first += kWidth) {
        ByteVec word[kMaxWordBytes];
        for (size_t row = 0; row < cells.rows(); row += kWindow) {
            const size_t left = cells.rows() - row;
            const auto pack = left <= 2 * kRun   ? pack_window<2>
                              : left <= 4 * kRun ? pack_window<4>
                                                 : pack_window<8>;
            pack(cells[row] + first, cells.stride(), word + row / 8);
        }
        lookahead.fetch(kWidth / 4);
        unsolved += take_words(word, words.length(), first, &words, syndromes);
    }
    return unsolved;
}

// Bit k of byte j in the word of component 16 k' + j' has to become bit k' of byte j' in the word
// of component 16 k + j. This swaps k and k' among `Runs` groups of 16 words, by the recursive
// transposition of a bit matrix from "Hacker's Delight".
template <size_t Runs> void exchange_bits(const Words& from, Words& to) {
    const size_t group = kRun * from.pitch();
    for (size_t first = 0; first < from.count(); first += kWindow) {
        const uint8_t* const in = from[first];
        uint8_t* const out = to[first];
        for (size_t at = 0; at < group; at += kWidth) {
            ByteVec v[Runs];
            repeated<Runs>([&](auto k) BMPGMDD_INLINE_LAMBDA { v[k] = load(in + k * group + at); });
            unrolled<hwy::CeilLog2(Runs)>([&](auto level) BMPGMDD_INLINE_LAMBDA {
                constexpr int kGap = 1 << level;
                const auto lower_bits = bytes(255 / ((1 << kGap) + 1));
                repeated<Runs / 2>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                    ByteVec& a = v[i / kGap * 2 * kGap + i % kGap];
                    ByteVec& b = (&a)[kGap];
                    const auto change = hn::And(
                        hn::Xor(as_bytes(hn::ShiftRight<kGap>(as_words(a))), b), lower_bits);
                    a = hn::Xor(a, as_bytes(hn::ShiftLeft<kGap>(as_words(change))));
                    b = hn::Xor(b, change);
                });
            });
            repeated<Runs>([&](auto k)
                               BMPGMDD_INLINE_LAMBDA { store(v[k], out + k * group + at); });
        }
    }
}

// After the exchange of bits, 16 bytes of a word hold the same byte of 16 crossing words.
size_t cross(const Words& from, Words& scratch, Words* to, const SyndromeOutput& syndromes) {
    const size_t longer = std::max(from.count(), from.length());
    (longer <= 2 * kRun   ? exchange_bits<2>
     : longer <= 4 * kRun ? exchange_bits<4>
                          : exchange_bits<8>)(from, scratch);
    Lookahead& lookahead = Lookahead::of_this_thread();
    size_t unsolved = 0;
    for (size_t first = 0; first < from.length(); first += kWidth) {
        ByteVec word[kMaxWordBytes];
        for (size_t position = 0; position < from.count(); position += kWindow) {
            const uint8_t* at = scratch[position + first % kWindow] + first / kWindow * kRun;
            with_constant<kRun, 2 * kRun>(from.pitch(), [&](auto pitch) BMPGMDD_INLINE_LAMBDA {
                repeated<kRun>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                    (word + position / 8)[i] =
                        load_blocks(ByteTag(), [&](size_t block) BMPGMDD_INLINE_LAMBDA {
                            return at + (block * kRun + i) * pitch;
                        });
                });
            });
        }
        lookahead.fetch(kWidth / 4);
        unsolved += take_words(word, from.count(), first, to, syndromes);
    }
    return unsolved;
}
