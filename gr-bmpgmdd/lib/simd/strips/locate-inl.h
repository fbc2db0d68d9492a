// Finds the errors for each pattern of Chase's search, for a code that has a LaneBdd.

// Returns the eight bits of each lane's syndrome that start at bit `shift`.
HWY_INLINE ByteVec syndrome_bytes(const uint64_t* syndromes, int shift) {
    using D = UpTo256<uint64_t>;
    const auto halves = [&](size_t i) BMPGMDD_INLINE_LAMBDA {
        const UpTo256<uint32_t> d;
        const auto at = [&](size_t j) BMPGMDD_INLINE_LAMBDA {
            return hn::BitCast(d,
                               hn::ShiftRightSame(hn::Load(D(), syndromes + j * kLanes<D>), shift));
        };
        return as_words(hn::ConcatEven(d, at(2 * i + 1), at(2 * i)));
    };
    return hn::ConcatEven(ByteTag(), as_bytes(hn::ConcatEven(WordTag(), halves(3), halves(2))),
                          as_bytes(hn::ConcatEven(WordTag(), halves(1), halves(0))));
}

// Flags the lanes whose pattern 0 must flip the weakest bit, so that t errors are possible.
HWY_INLINE ByteVec parity_is_unsuited(const Search& search, size_t first) {
    if (!search.halved) {
        return bytes(0);
    }
    const auto parity =
        hn::And(syndrome_bytes(search.syndromes + first, search.parity_bit), bytes(1));
    return ones_if_equal(parity, bytes(1 - search.t % 2));
}

template <int T, size_t Runs>
void locate_errors_with(const Search& search, const LaneBdd& bdd, KnownPositions known) {
    using Patterns = LanePatterns<T, Runs>;
    const int free_bit = search.first_free_bit();
    const int test_bits = search.test_bits;
    const auto halved = bytes(search.halved ? 0xFF : 0);
    const auto may_be_empty = bytes(bdd.length < 256 ? 0xFF : 0);
    const size_t in_group = std::min(Patterns::kGroup, search.patterns());
    Lookahead& lookahead = Lookahead::of_this_thread();
    for (size_t first = 0; first < search.count; first += kLanes<ByteTag>) {
        ByteVec tested[kMaxTestBits];
        for (int rank = 0; rank < test_bits; ++rank) {
            tested[rank] = tested_positions(search, rank, first);
        }
        const auto in_first = parity_is_unsuited(search, first);
        const ByteVec syndrome[2] = {syndrome_bytes(search.syndromes + first, 0),
                                     syndrome_bytes(search.syndromes + first, 8)};
        Patterns patterns(bdd, syndrome, search.halved ? tested : nullptr, in_first,
                          tested + free_bit, test_bits - free_bit);
        const OffsetWriter offsets(first);
        for (size_t start = 0; start < search.patterns(); start += Patterns::kGroup) {
            LaneErrors<T> found[Patterns::kGroup];
            patterns.locate(start, known, lookahead, found);
            for (size_t i = 0, pattern = start; i < in_group; ++i, ++pattern) {
                auto flips_weakest =
                    hwy::PopCount(pattern) % 2 == 0 ? in_first : hn::Xor(in_first, halved);
                repeated<T>([&](auto slot) BMPGMDD_INLINE_LAMBDA {
                    const auto position = found[i].positions[slot];
                    const auto is_empty = hn::OrAnd(found[i].has_none, may_be_empty,
                                                    ones_if_equal(position, bytes(LaneBdd::kZero)));
                    const auto is_weakest = hn::And(ones_if_equal(position, tested[0]), halved);
                    flips_weakest = hn::Xor(flips_weakest, hn::AndNot(is_empty, is_weakest));
                    offsets.write_unless(hn::Or(is_empty, is_weakest), position,
                                         search.errors[pattern * T + slot]);
                });
                store(found[i].fails, search.candidates[pattern].is_void + first);
                store(flips_weakest, search.candidates[pattern].flips_weakest + first);
            }
        }
    }
}

void locate_errors(Search& search, const LaneBdd& bdd, KnownPositions known) {
    with_runs_of(bdd, [&](auto runs) BMPGMDD_INLINE_LAMBDA {
        (bdd.t == 1 ? locate_errors_with<1, runs> : locate_errors_with<2, runs>)(search, bdd,
                                                                                 known);
    });
}
