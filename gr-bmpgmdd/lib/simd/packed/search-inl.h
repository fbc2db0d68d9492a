// The second stage of BMP-Chase's search, for a code that has a LaneBdd. It takes the test patterns
// eight at a time. BDD runs by lane, the reliabilities at its errors are fetched by block, and the
// candidates are compared by lane again.
//
// A batch that fills at most half of the lanes is *doubled*. The upper eight lanes of each block
// then repeat the lower eight, and decode the patterns that flip the last free bit. This halves the
// number of groups, and gives the same result.

constexpr size_t kHalfRun = kRun / 2;

HWY_INLINE ByteVec lower_lanes_twice(ByteVec lanes) {
    const hn::Repartition<uint64_t, ByteTag> d;
    return as_bytes(hn::InterleaveLower(d, hn::BitCast(d, lanes), hn::BitCast(d, lanes)));
}

HWY_INLINE ByteVec upper_lanes_twice(ByteVec lanes) {
    const hn::Repartition<uint64_t, ByteTag> d;
    return as_bytes(hn::InterleaveUpper(d, hn::BitCast(d, lanes), hn::BitCast(d, lanes)));
}

// Replaces the positions in 16 vectors by their reliabilities. A transposition gives each block the
// 16 positions of one component, and the block looks them up in that component's reliabilities.
template <size_t Runs, bool IsDoubled, class PositionsAt>
HWY_INLINE void gather(const Batch& batch, PositionsAt positions_at, ByteVec (&found)[kRun]) {
    ByteVec by_block[kRun];
    transpose_blocks(ByteTag(), positions_at,
                     [&](size_t i, ByteVec positions)
                         BMPGMDD_INLINE_LAMBDA { by_block[i] = positions; });
    const size_t table_size = batch.table_size();
    for (size_t first = 0; first <= (IsDoubled ? kHalfRun : 0); first += kHalfRun) {
        const uint8_t* table = batch.reliabilities;
        for (size_t i = first, end = first + vectors_in(batch); i < end; ++i, table += table_size) {
            by_block[i] = look_up_runs<Runs>(
                [&](size_t run) BMPGMDD_INLINE_LAMBDA { return load(table + run * kWidth); },
                by_block[i]);
        }
    }
    transpose_blocks(
        ByteTag(), [&](size_t i) BMPGMDD_INLINE_LAMBDA { return by_block[i]; },
        [&](size_t i, ByteVec values) BMPGMDD_INLINE_LAMBDA { found[i] = values; });
}

template <int T, size_t Runs, bool IsDoubled> class LaneSearch {
public:
    HWY_INLINE LaneSearch(const Pass& pass, const LaneBdd& bdd, Batch& batch)
        : pass_(pass), bdd_(bdd), batch_(batch), first_free_(pass.first_free_bit()),
          free_count_(pass.test_bits - first_free_), in_first_(bytes(0)) {
        for (int rank = 0; IsDoubled && rank < pass.test_bits; ++rank) {
            store(lower_lanes_twice(load(batch.tested[rank])), batch.tested[rank]);
            store(lower_lanes_twice(load(batch.costs[rank])), batch.costs[rank]);
        }
        weakest_cost_ = pass.checks_parity ? load(batch.costs[0]) : bytes(0);
        for (int rank = 0; rank < pass.test_bits; ++rank) {
            tested_[rank] = load(batch.tested[rank]);
        }
    }

    HWY_INLINE void run() {
        ByteVec planes[3];
        find_hard_syndromes(planes);
        if (pass_.checks_parity) {
            const auto is_odd = fails_parity_check(bdd_, planes);
            in_first_ = T == 2 ? is_odd : hn::Not(is_odd);
        }
        const ByteVec syndrome[2] = {planes[0], planes[1]};
        Patterns patterns(bdd_, syndrome, pass_.checks_parity ? tested_ : nullptr, in_first_,
                          tested_ + first_free_, free_count_);
        if constexpr (IsDoubled) {
            patterns.flip_last_bit(in_second_copy());
        }
        const size_t end = size_t{1} << (free_count_ - (IsDoubled ? 1 : 0));
        Winner winner;
        for (size_t first = 0; first < end; first += kGroup) {
            LaneErrors<T> errors[kGroup];
            patterns.locate(first, pass_.known, *batch_.lookahead, errors);
            ByteVec outside[kRun];
            gather<Runs, IsDoubled>(
                batch_,
                [&](size_t i) BMPGMDD_INLINE_LAMBDA { return errors[i / 2].positions[i % T]; },
                outside);
            compare(first, errors, outside, winner);
        }
        if constexpr (IsDoubled) {
            join_halves(end / kGroup, winner);
        }
        store(winner.best, batch_.best);
        store(winner.second, batch_.second);
        flip(winner);
    }

private:
    using Patterns = LanePatterns<T, Runs>;
    static constexpr size_t kGroup = Patterns::kGroup;

    struct Winner {
        HWY_INLINE Winner() : best(bytes(kNoCandidate)), second(best), group(best), in_group(best) {
            std::fill_n(errors, T, best);
        }

        ByteVec best;
        ByteVec second;
        ByteVec group; // of its pattern
        ByteVec in_group;
        ByteVec errors[T];
    };

    // Flags the lanes that flip the last free bit in all their patterns.
    HWY_INLINE static ByteVec in_second_copy() {
        const auto lanes = load_in_each_block(kLaneNumbers<uint8_t>.data());
        return IsDoubled ? ones_if_at_least(lanes, bytes(kHalfRun)) : bytes(0);
    }

    HWY_INLINE void find_hard_syndromes(ByteVec (&planes)[3]) const {
        alignas(kBlock) uint32_t of_cells[kWidth];
        const uint64_t* const syndromes = pass_.cell_syndromes;
        for_components(batch_, [&](size_t component, size_t block, size_t i) BMPGMDD_INLINE_LAMBDA {
            of_cells[block * kRun + i] = static_cast<uint32_t>(syndromes[component]);
        });
        ByteVec unused;
        hn::LoadInterleaved4(ByteTag(), reinterpret_cast<const uint8_t*>(of_cells), planes[0],
                             planes[1], planes[2], unused);
        repeated<3>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            planes[i] = hn::Xor(planes[i], load(batch_.syndromes[i]));
            planes[i] = IsDoubled ? lower_lanes_twice(planes[i]) : planes[i];
        });
    }

    // Sums the reliabilities of the free bits that each pattern of a group flips.
    HWY_INLINE void sum_free_bits(size_t first, ByteVec (&sums)[kGroup]) const {
        sums[0] = hn::And(in_second_copy(), load(batch_.costs[pass_.test_bits - 1]));
        for (size_t left = first; left != 0; left &= left - 1) {
            const size_t rank = first_free_ + hwy::Num0BitsBelowLS1Bit_Nonzero64(left);
            sums[0] = hn::SaturatedAdd(sums[0], load(batch_.costs[rank]));
        }
        repeated<kGroup - 1>([&](auto before) BMPGMDD_INLINE_LAMBDA {
            const size_t i = before + 1;
            const size_t rank = first_free_ + hwy::Num0BitsBelowLS1Bit_Nonzero64(i);
            sums[i] = hn::SaturatedAdd(sums[i & (i - 1)], load(batch_.costs[rank]));
        });
    }

    // Of equal candidates, the one with the lowest pattern wins.
    HWY_INLINE void compare(size_t first, const LaneErrors<T>* errors, ByteVec* outside,
                            Winner& winner) const {
        if (T == 2 && !pass_.checks_parity) {
            for (size_t i = 0; i < kGroup; ++i) {
                const auto is_empty =
                    ones_if_equal(errors[i].positions[T - 1], bytes(LaneBdd::kZero));
                outside[2 * i + 1] = select(is_empty, bytes(128), outside[2 * i + 1]);
            }
        }
        ByteVec inside[kGroup];
        sum_free_bits(first, inside);
        const auto in_half = hn::Xor(in_first_, in_second_copy());
        const auto in_group = hwy::PopCount(first) % 2 == 0 ? in_half : hn::Not(in_half);
        const auto before = winner.best;
#pragma GCC unroll 8
        for (size_t i = 0; i < kGroup; ++i) {
            const auto& positions = errors[i].positions;
            // An error at the weakest bit toggles whether that bit is flipped. The sum of two
            // reliabilities fits a byte, and their two offsets of 128 cancel.
            auto flips_weakest = hwy::PopCount(i) % 2 == 0 ? in_group : hn::Not(in_group);
            auto of_errors = bytes(T == 2 ? 0 : 128);
            repeated<T>([&](auto slot) BMPGMDD_INLINE_LAMBDA {
                const auto is_weakest = ones_if_equal(positions[slot], tested_[0]);
                flips_weakest = hn::Xor(flips_weakest, is_weakest);
                of_errors =
                    hn::Add(of_errors, select(is_weakest, bytes(128), outside[2 * i + slot]));
            });
            const auto sum =
                hn::SaturatedAdd(hn::SaturatedAdd(inside[i], hn::And(flips_weakest, weakest_cost_)),
                                 hn::AndNot(errors[i].has_none, of_errors));
            const auto metric = hn::Or(hn::Min(sum, bytes(kMostMetric)), errors[i].fails);

            winner.second = hn::Min(winner.second, hn::Max(winner.best, metric));
            const auto least = hn::Min(winner.best, metric);
            const auto loses = ones_if_equal(least, std::exchange(winner.best, least));
            winner.in_group = select(loses, winner.in_group, bytes(static_cast<int>(i)));
            repeated<T>([&](auto slot) BMPGMDD_INLINE_LAMBDA {
                winner.errors[slot] = select(loses, winner.errors[slot], positions[slot]);
            });
        }
        winner.group = select(ones_if_equal(before, winner.best), winner.group,
                              bytes(static_cast<int>(first / kGroup)));
    }

    // Merges the winners of the upper lanes into the lower lanes. The group numbers of the upper
    // lanes start at `groups`.
    HWY_INLINE static void join_halves(size_t groups, Winner& winner) {
        const auto other = upper_lanes_twice(winner.best);
        winner.second = hn::Min(hn::Min(winner.second, upper_lanes_twice(winner.second)),
                                hn::Max(winner.best, other));
        const auto least = hn::Min(winner.best, other);
        const auto loses = ones_if_equal(least, std::exchange(winner.best, least));
        const auto group =
            hn::Add(upper_lanes_twice(winner.group), bytes(static_cast<int>(groups)));
        winner.group = select(loses, winner.group, group);
        winner.in_group = select(loses, winner.in_group, upper_lanes_twice(winner.in_group));
        for (ByteVec& positions : winner.errors) {
            positions = select(loses, positions, upper_lanes_twice(positions));
        }
    }

    // Turns each component's hard decisions into its best candidate.
    HWY_INLINE void flip(const Winner& winner) const {
        const auto is_found = hn::Not(ones_if_equal(winner.best, bytes(kNoCandidate)));
        Flips flips[kMaxTestBits + T];
        auto flips_weakest = in_first_;
        for (size_t bit = 0; bit < free_count_; ++bit) {
            const auto mask = bytes(1 << (bit < 3 ? bit : bit - 3));
            const auto is_flipped =
                ones_if_equal(hn::And(bit < 3 ? winner.in_group : winner.group, mask), mask);
            flips[first_free_ + bit].set(tested_[first_free_ + bit], hn::And(is_flipped, is_found));
            flips_weakest = hn::Xor(flips_weakest, is_flipped);
        }
        if (pass_.checks_parity) {
            flips[0].set(tested_[0], hn::And(flips_weakest, is_found));
        }
        // At a length of 256, a word with no errors has two at the parity bit, which cancel.
        for (int slot = 0; slot < T; ++slot) {
            const auto is_error = ones_if_at_least(bytes(bdd_.length - 1), winner.errors[slot]);
            flips[pass_.test_bits + slot].set(winner.errors[slot], hn::And(is_error, is_found));
        }
        flip_words(batch_, flips, pass_.test_bits + T, pass_.differences);
    }

    const Pass& pass_;
    const LaneBdd& bdd_;
    Batch& batch_;
    const size_t first_free_;
    const size_t free_count_;
    ByteVec weakest_cost_; // zero unless the weakest bit follows the parity
    ByteVec in_first_;     // flags the lanes where pattern 0 flips the weakest bit
    ByteVec tested_[kMaxTestBits];
};

template <int T, size_t Runs, bool IsDoubled = false>
void search_with(const Pass& pass, const LaneBdd& bdd, Batch& batch) {
    LaneSearch<T, Runs, IsDoubled>(pass, bdd, batch).run();
}

// Searches compile slowly, so the doubled search is instantiated only for oFEC's field and t.
void search(const Pass& pass, const LaneBdd& bdd, Batch& batch) {
    const bool has_several_groups = pass.patterns() > LanePatterns<2, 16>::kGroup;
    if (bdd.t == 2 && bdd.m == 8 && has_several_groups && 2 * batch.count <= kWidth) {
        search_with<2, 16, true>(pass, bdd, batch);
        return;
    }
    with_runs_of(bdd, [&](auto runs) BMPGMDD_INLINE_LAMBDA {
        (bdd.t == 1 ? search_with<1, runs> : search_with<2, runs>)(pass, bdd, batch);
    });
}
