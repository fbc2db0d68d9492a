// A merging network finds the weakest bits, and at the same time converts from blocks to lanes.
//
// A *key* is reliability << 10 | position, so the smallest keys are the weakest bits. For lengths
// up to 256, the position is shifted left by two bits.
//
// A component starts with a block of eight lanes, each of which has the three smallest keys of
// every eighth position. A *fold* interleaves two sets of components, and merges the lanes of each
// component in pairs. After three folds, each lane is one component. Each fold needs half the work
// of the previous fold.

constexpr size_t kShortlistDepth = 3;

// Each lane has its smallest keys, and the summed likelihoods of all the keys that it started with.
template <size_t Depth> struct Shortlist {
    Sorted<WordTag, Depth> sorted;
    WordVec likelihood;
};

// `Lane` is as wide as the sets of components that are kept together.
template <class Lane, size_t Keep, size_t Depth>
HWY_INLINE auto fold(const Shortlist<Depth>& a, const Shortlist<Depth>& b) {
    const hn::Repartition<Lane, WordTag> d;
    const auto lower_of = [d](WordVec x, WordVec y) BMPGMDD_INLINE_LAMBDA {
        return as_words(hn::InterleaveLower(d, hn::BitCast(d, x), hn::BitCast(d, y)));
    };
    const auto upper_of = [d](WordVec x, WordVec y) BMPGMDD_INLINE_LAMBDA {
        return as_words(hn::InterleaveUpper(d, hn::BitCast(d, x), hn::BitCast(d, y)));
    };
    Sorted<WordTag, Depth> lower;
    Sorted<WordTag, Depth> upper;
    unrolled<Depth>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        lower.keys[i] = lower_of(a.sorted.keys[i], b.sorted.keys[i]);
        upper.keys[i] = upper_of(a.sorted.keys[i], b.sorted.keys[i]);
    });
    return Shortlist<std::min(Keep, 2 * Depth)>{
        merge<Keep>(lower, upper),
        hn::Add(lower_of(a.likelihood, b.likelihood), upper_of(a.likelihood, b.likelihood))};
}

HWY_INLINE WordVec likelihood_of(WordVec key, const Confidence& confidence) {
    // The addition makes the high byte, and any index beyond the table, negative.
    const auto index = hn::SaturatedAdd(as_bytes(hn::ShiftRight<11>(key)), as_bytes(words(0x8070)));
    return as_words(look_up(confidence.likelihood, index));
}

HWY_INLINE Shortlist<kShortlistDepth>
with_likelihood(const Sorted<WordTag, kShortlistDepth>& sorted, const Confidence& confidence) {
    auto sum = words(0);
    for (const WordVec& key : sorted.keys) {
        sum = hn::Add(sum, likelihood_of(key, confidence));
    }
    return {sorted, sum};
}

template <size_t Depth>
HWY_INLINE WordVec untested_likelihood(const Shortlist<Depth>& list, size_t test_bits,
                                       const Confidence& confidence) {
    auto sum = list.likelihood;
    for (size_t rank = 0; rank < std::min(Depth, test_bits); ++rank) {
        sum = hn::Sub(sum, likelihood_of(list.sorted.keys[rank], confidence));
    }
    return hn::Min(sum, words(0xFF));
}

// These two functions interleave the low bytes, or the high bytes, of two vectors of words.
HWY_INLINE ByteVec low_bytes_of(WordVec even, WordVec odd) {
    return as_bytes(hn::OrAnd(hn::ShiftLeft<8>(odd), even, words(0xFF)));
}
HWY_INLINE ByteVec high_bytes_of(WordVec even, WordVec odd) {
    return as_bytes(hn::OrAnd(hn::ShiftRight<8>(even), odd, words(0xFF00)));
}

// Chooses a batch's test bits from the lists of its 16 vectors. `shift` is the number of bits by
// which a position is shifted left in its key.
template <size_t Keep>
void choose_test_bits(const Sorted<WordTag, kShortlistDepth>* lists, const Confidence& confidence,
                      size_t test_bits, int shift, Batch& batch) {
    Shortlist<Keep> sets[2];
    for (size_t set = 0; set < 2; ++set) {
        Shortlist<Keep> fours[2];
        for (size_t i = 0; i < 2; ++i) {
            const auto two = [&](size_t first) BMPGMDD_INLINE_LAMBDA {
                return fold<uint16_t, Keep>(with_likelihood(lists[first], confidence),
                                            with_likelihood(lists[first + 2], confidence));
            };
            const auto first = two(set + 8 * i);
            fours[i] = fold<uint32_t, Keep>(first, two(set + 8 * i + 4));
        }
        sets[set] = fold<uint64_t, Keep>(fours[0], fours[1]);
    }
    const Shortlist<Keep>& even = sets[0];
    const Shortlist<Keep>& odd = sets[1];
    repeated<Keep>([&](auto rank) BMPGMDD_INLINE_LAMBDA {
        const auto a = even.sorted.keys[rank];
        const auto b = odd.sorted.keys[rank];
        store(low_bytes_of(hn::ShiftRightSame(a, shift), hn::ShiftRightSame(b, shift)),
              batch.tested[rank]);
        store(hn::And(high_bytes_of(a, b), bytes(3 >> shift)), batch.tested_high[rank]);
        store(hn::ShiftRight<2>(high_bytes_of(a, b)), batch.costs[rank]);
    });
    store(low_bytes_of(untested_likelihood(even, test_bits, confidence),
                       untested_likelihood(odd, test_bits, confidence)),
          batch.untested_likelihood);
}
