// Chase's search on a short Hamming code, in reverse. The usual search asks which bit BDD corrects
// after each pattern, and must fetch that bit's reliability lane by lane. This search asks which
// pattern makes BDD correct each bit, as ordered statistics decoding does. The answer is linear in
// the bit's syndrome, so all the work stays in vectors.
//
// A test bit whose syndrome is a sum of the syndromes of weaker test bits would make the answer
// ambiguous. Such a bit is treated as an ordinary bit.

constexpr int kSpareBits = 8 - ByPosition::kMostTestBits;

// A syndrome, split into the syndrome of some test bits and a remainder. The last test bit is the
// top bit of `tests`.
struct Split {
    ByteVec tests;
    ByteVec remainder;
};

HWY_INLINE Split operator^(const Split& a, const Split& b) {
    return {hn::Xor(a.tests, b.tests), hn::Xor(a.remainder, b.remainder)};
}

// Gaussian elimination of the test bits' syndromes, in every lane.
class TestBasis {
public:
    HWY_INLINE TestBasis(Search& search, const LaneBdd& bdd, size_t first) {
        const OffsetWriter offsets(first);
        const auto parity = bytes(search.halved ? 1 << search.parity_bit : 0);
        repeated<kRanks>([&](auto rank) BMPGMDD_INLINE_LAMBDA {
            Split row{bytes(1 << (kSpareBits + rank)), bytes(0)};
            if (static_cast<int>(rank) < search.test_bits) {
                const auto position = tested_positions(search, rank, first);
                row.remainder = hn::Or(look_up<4>(bdd.syndromes_by_position, position), parity);
                row = reduced(row, rank);
                offsets.write_unless(ones_if_equal(row.remainder, bytes(0)), position,
                                     search.tested[rank]);
            }
            rows_[rank] = row;
            pivots_[rank] = hn::And(row.remainder, hn::Sub(bytes(0), row.remainder));
        });
    }

    HWY_INLINE Split split(ByteVec syndrome) const { return reduced({bytes(0), syndrome}, kRanks); }

    // Fills a table that is indexed by `bits` bits of a syndrome, starting at bit `shift`. The
    // table's first entry must already be set.
    HWY_INLINE void tabulate(int shift, int bits, Split* table) const {
        for (size_t known = 1; known < size_t{1} << bits; known *= 2) {
            const Split change = split(bytes(known << shift));
            for (size_t i = 0; i < known; ++i) {
                table[known + i] = table[i] ^ change;
            }
        }
    }

private:
    static constexpr size_t kRanks = ByPosition::kMostTestBits;

    HWY_INLINE Split reduced(Split split, size_t ranks) const {
        repeated<kRanks>([&](auto rank) BMPGMDD_INLINE_LAMBDA {
            if (rank < ranks) {
                const auto is_clear =
                    ones_if_equal(hn::And(split.remainder, pivots_[rank]), bytes(0));
                split.tests = hn::Xor(split.tests, hn::AndNot(is_clear, rows_[rank].tests));
                split.remainder =
                    hn::Xor(split.remainder, hn::AndNot(is_clear, rows_[rank].remainder));
            }
        });
        return split;
    }

    Split rows_[kRanks];
    ByteVec pivots_[kRanks]; // the lowest bit of each row's remainder
};

// Calls body(rank, bits) with each test bit in turn as the top bit of `bits`.
template <class Body> HWY_INLINE void for_test_bits(ByteVec tests, Body body) {
    repeated<ByPosition::kMostTestBits>([&](auto i) BMPGMDD_INLINE_LAMBDA {
        body(ByPosition::kMostTestBits - 1 - i, as_signed(tests));
        tests = hn::Add(tests, tests);
    });
}

HWY_INLINE void list_by_position(Search& search, const LaneBdd& bdd,
                                 const uint64_t* error_syndromes, KnownPositions known,
                                 size_t first) {
    constexpr int kLowBits = 3;
    const TestBasis basis(search, bdd, first);
    Split low[1 << kLowBits];
    Split high[1 << (ByPosition::kMostFieldBits + 1 - kLowBits)];
    low[0] = basis.split(syndrome_bytes(search.syndromes + first, 0));
    high[0] = {bytes(0), bytes(0)};
    basis.tabulate(0, kLowBits, low);
    basis.tabulate(kLowBits, std::max(0, search.parity_bit + 1 - kLowBits), high);

    ByteVec reliabilities[ByPosition::kMostTestBits];
    repeated<ByPosition::kMostTestBits>([&](auto rank) BMPGMDD_INLINE_LAMBDA {
        reliabilities[rank] = load(search.test_reliabilities[rank] + first);
    });
    const auto zero = opaque_bytes(0);
    const auto judge = [&](const Split& split, ByteVec metric, ByteVec is_void,
                           ByPosition& candidate) BMPGMDD_INLINE_LAMBDA {
        for_test_bits(split.tests, [&](size_t rank, SignedVec bits) BMPGMDD_INLINE_LAMBDA {
            metric = hn::SaturatedAdd(metric, if_negative(bits, reliabilities[rank], zero));
        });
        const auto has_remainder = as_bytes(hn::VecFromMask(
            SignedTag(), hn::Gt(as_signed(split.remainder), hn::Zero(SignedTag()))));
        store(hn::Or3(hn::Min(metric, bytes(kMostMetric)), has_remainder, is_void),
              candidate.metric + first);
        store(split.tests, candidate.tests + first);
    };

    // Flipping test bits alone may give a codeword. The candidate for a test bit's own position is
    // then the same codeword, with a pattern that differs only in that bit, and must be discarded.
    // If test bits alone give no codeword, two spare bits are set, so that no pattern is mistaken
    // for such a duplicate.
    const size_t length = search.length;
    judge(low[0], bytes(0), bytes(0), search.by_position[length]);
    const auto alone =
        hn::Or(low[0].tests, hn::AndNot(ones_if_equal(low[0].remainder, bytes(0)), bytes(3)));
    Lookahead& lookahead = Lookahead::of_this_thread();
    for (size_t position = 0; position < length; ++position) {
        if (position % 8 == 0) {
            lookahead.fetch(8);
        }
        const uint64_t syndrome = error_syndromes[position];
        const Split split = low[syndrome % std::size(low)] ^ high[syndrome >> kLowBits];
        const auto change = hn::Xor(split.tests, alone);
        const auto is_tested = ones_if_equal(hn::And(change, hn::Sub(change, bytes(1))), bytes(0));
        judge(split, load(search.reliabilities[position] + first), is_tested,
              search.by_position[position]);
    }
    for (size_t position = known.first; position < known.first + known.count; ++position) {
        store(bytes(kNoCandidate), search.by_position[position].metric + first);
    }
}

// Of equal candidates, the one with the lowest pattern wins.
HWY_INLINE void pick_by_position(Search& search, size_t first) {
    const size_t length = search.length;
    auto best = bytes(kNoCandidate);
#pragma GCC unroll 4
    for (size_t i = 0; i <= length; ++i) {
        best = hn::Min(best, load(search.by_position[i].metric + first));
    }
    auto tests = bytes(0xFF);
    auto error = bytes(0);
    auto position = bytes(0);
#pragma GCC unroll 4
    for (size_t i = 0; i <= length; ++i, position = hn::Add(position, bytes(1))) {
        const ByPosition& candidate = search.by_position[i];
        const auto own = select(ones_if_equal(load(candidate.metric + first), best),
                                load(candidate.tests + first), bytes(0xFF));
        tests = hn::Min(tests, own);
        error = select(ones_if_equal(tests, own), position, error);
    }
    const auto failed = ones_if_equal(best, bytes(kNoCandidate));
    store(best, search.best + first);
    store_joined(bytes(0), hn::AndNot(failed, hn::ShiftRight<kSpareBits>(tests)),
                 search.best_tests + first);
    OffsetWriter(first).write_unless(hn::Or(failed, ones_if_equal(error, bytes(length))), error,
                                     search.flips[search.test_bits]);
}

void search_by_position(Search& search, const LaneBdd& bdd, const uint64_t* error_syndromes,
                        KnownPositions known) {
    for (size_t first = 0; first < search.count; first += kLanes<ByteTag>) {
        list_by_position(search, bdd, error_syndromes, known, first);
        pick_by_position(search, first);
    }
    list_test_flips(search);
}

// Writes the margin of each position's candidate. `of_flips` receives the margins of the test bits,
// and the margin of the best candidate's error, which no other candidate shares.
HWY_INLINE void find_margins_by_position(const Search& search, size_t first, Margins& margins,
                                         PerLane<uint8_t>* of_flips) {
    const auto best = load(search.best + first);
    const auto best_tests = low_bytes(first, [&](size_t lane) BMPGMDD_INLINE_LAMBDA {
        return hn::ShiftLeft<kSpareBits>(load(search.best_tests + lane));
    });
    ByteVec least[ByPosition::kMostTestBits];
    std::fill_n(least, std::size(least), bytes(kNoCandidate));
    const auto compete = [&](const ByPosition& candidate) BMPGMDD_INLINE_LAMBDA {
        const auto metric = load(candidate.metric + first);
        for_test_bits(hn::Xor(load(candidate.tests + first), best_tests),
                      [&](size_t rank, SignedVec differs) BMPGMDD_INLINE_LAMBDA {
                          least[rank] = hn::Min(least[rank],
                                                if_negative(differs, metric, bytes(kNoCandidate)));
                      });
        return metric;
    };
    const size_t length = search.length;
    compete(search.by_position[length]);
#pragma GCC unroll 2
    for (size_t position = 0; position < length; ++position) {
        store(margin_of(compete(search.by_position[position]), best),
              margins.by_position[position] + first);
    }
    auto second = bytes(kNoCandidate);
    for_test_bits(best_tests, [&](size_t rank, SignedVec bits) BMPGMDD_INLINE_LAMBDA {
        second = hn::Min(second, least[rank]);
        store(hn::OrAnd(margin_of(least[rank], best), as_bytes(bits), bytes(Margins::kFlipped)),
              of_flips[rank] + first);
    });
    store(hn::Or(margin_of(second, best), bytes(Margins::kFlipped)),
          of_flips[search.test_bits] + first);
}
