// Chase's search, before and after BDD.

// round(kLikelihoodUnit * exp(-i / 4)) for each lane's i, from two tables that overlap in zeros.
template <class D> HWY_INLINE hn::Vec<D> likelihood_bytes(D d, hn::Vec<D> steps) {
    alignas(16) static constexpr uint8_t kBelow15[16] = {255, 199, 155, 120, 94, 73, 57, 44,
                                                         35,  27,  21,  16,  13, 10, 8,  0};
    alignas(16) static constexpr uint8_t kAbove14[16] = {0, 6, 5, 4, 3, 2, 2, 1, 1, 1, 1};
    const auto last = hn::Set(d, 15);
    const auto beyond = hn::SaturatedSub(steps, hn::Set(d, 14));
    return hn::Or(hn::TableLookupBytes(hn::LoadDup128(d, kBelow15), hn::Min(steps, last)),
                  hn::TableLookupBytes(hn::LoadDup128(d, kAbove14), hn::Min(beyond, last)));
}

template <bool SumsUntested>
void list_bit_metrics_with(const Matrix& cells, const uint8_t* pivots, const Search& given,
                           BitMetrics* lists, uint32_t* untested) {
    using D = Full<uint8_t>;
    const D d;
    const size_t length = padded(cells.columns(), SumsUntested ? kBlock : kLanes<D>);
    const int test_bits = given.test_bits;
    const Ranked* const tested = given.lists;
    const uint8_t weakest = given.halved ? kWeakest : kForbidden;
    for (size_t lane = 0; lane < kRankBatch; ++lane) {
        const uint8_t* row = cells[given.components[lane]];
        uint8_t* bit_metrics = lists[lane];
        const auto floor = hn::Set(d, reliability_of(tested[ranked_index(lane, test_bits - 1)]));
        ByteSum<D> sum;
#pragma GCC unroll 2
        for (size_t at = 0; at < length; at += kLanes<D>) {
            const auto reliability = reliabilities_at(d, row + at, pivots + at);
            hn::StoreU(reliability, d, bit_metrics + at);
            if constexpr (SumsUntested) {
                sum.add(likelihood_bytes(
                    d, hn::AverageRound(hn::SaturatedSub(reliability, floor), hn::Zero(d))));
            }
        }
        if constexpr (SumsUntested) {
            untested[lane] = sum.total() - test_bits * kLikelihoodUnit;
        }
        bit_metrics[position_of(tested[lane])] = weakest;
        for (int rank = 1; rank < test_bits; ++rank) {
            bit_metrics[position_of(tested[ranked_index(lane, rank)])] = kForbidden;
        }
        bit_metrics[kNoError] = kNothingToAdd;
        bit_metrics[kFailure] = kForbidden;
    }
}

void list_bit_metrics(const Matrix& cells, const uint8_t* pivots, const Search& search,
                      BitMetrics* lists, uint32_t* untested) {
    (untested != nullptr ? list_bit_metrics_with<true>
                         : list_bit_metrics_with<false>)(cells, pivots, search, lists, untested);
}

// One vector of the lanes of a search. `T` is 0 for a t known only at run time.
template <int T> class SearchLanes {
public:
    HWY_INLINE SearchLanes(const Search& search, size_t first)
        : batch(search.components + first, search.count - first), t(T != 0 ? T : search.t),
          test_bits(search.test_bits), patterns(search.patterns()), lists_(search.lists + first),
          errors_(search.errors + first * error_slots(t)), bit_metrics_(search.bit_metrics + first),
          candidates_(search.candidates + first) {}

    HWY_INLINE ListVec test_bit(int rank) const {
        return hn::LoadU(ListTag(),
                         reinterpret_cast<const int32_t*>(lists_ + ranked_index(0, rank)));
    }
    HWY_INLINE ListVec error(size_t pattern, int slot) const {
        return load_slot(errors_ + pattern * kRankBatch * error_slots(t), error_slots(t), slot);
    }
    HWY_INLINE ListVec bit_metric(size_t pattern, int slot) const {
        const hn::Rebind<uint8_t, ListTag> bytes;
        return hn::PromoteTo(ListTag(),
                             hn::LoadU(bytes, bit_metrics_ + (pattern * t + slot) * kRankBatch));
    }
    HWY_INLINE ListVec candidate(size_t pattern) const {
        return hn::LoadU(ListTag(), candidates_ + pattern * kRankBatch);
    }
    HWY_INLINE void set_candidate(size_t pattern, ListVec lanes) const {
        hn::StoreU(lanes, ListTag(), candidates_ + pattern * kRankBatch);
    }

    const Batch batch;
    const int t;
    const int test_bits;
    const size_t patterns;

private:
    const Ranked* lists_;
    const uint16_t* errors_;
    const uint8_t* bit_metrics_;
    Candidate* candidates_;
};

HWY_INLINE ListVec positions_of(ListVec bits) { return hn::And(bits, hn::Set(ListTag(), 0xFFFF)); }
HWY_INLINE ListVec bit_metrics_of(ListVec bits) { return hn::ShiftRight<16>(bits); }
HWY_INLINE hn::Mask<ListTag> is_odd(ListVec lanes) {
    return hn::TestBit(lanes, hn::Set(ListTag(), 1));
}

// Starts each candidate as its pattern alone, and with no metric for the weakest bit.
template <int T>
HWY_INLINE void start_candidates(const SearchLanes<T>& lanes, bool halved, ListVec first) {
    const ListTag d;
    const auto along = hn::Set(d, halved ? 1 : 0);
    lanes.set_candidate(0, first);
    size_t known = 1;
    for (int rank = halved ? 1 : 0; rank < lanes.test_bits; ++rank, known *= 2) {
        const auto metric = rank == 0 ? hn::Zero(d) : bit_metrics_of(lanes.test_bit(rank));
        const auto step = hn::Or(hn::ShiftLeft<kMaxTestBits>(metric), hn::Set(d, 1 << rank));
        for (size_t i = 0; i < known; ++i) {
            lanes.set_candidate(known + i, hn::Xor(hn::Add(lanes.candidate(i), step), along));
        }
    }
}

template <int T> size_t judge_patterns_with(Search& search, cell::Place* const flips) {
    const ListTag d;
    const auto none = hn::Set(d, kNoCandidate);
    cell::Place* end = flips;
    for (size_t first = 0; first < search.count; first += kLanes<ListTag>) {
        const SearchLanes<T> lanes(search, first);
        start_candidates(lanes, search.halved, hn::LoadU(d, search.flips_weakest + first));
        const auto weakest = hn::ShiftLeft<kMaxTestBits>(bit_metrics_of(lanes.test_bit(0)));
        auto best = none;
        ListVec best_errors[kMaxRanks / 2] = {};
        for (size_t pattern = 0; pattern < lanes.patterns; ++pattern) {
            auto candidate = lanes.candidate(pattern);
#pragma GCC unroll 2
            for (int slot = 0; slot < lanes.t; ++slot) {
                const auto bit_metric = lanes.bit_metric(pattern, slot);
                const auto added = hn::Add(candidate, hn::ShiftLeft<kMaxTestBits>(bit_metric));
                const auto toggle = hn::ShiftRight<2>(bit_metric); // 1 for kWeakest
                const auto barred =
                    hn::IfThenElseZero(hn::Eq(bit_metric, hn::Set(d, kForbidden)), none);
                candidate = hn::IfThenElse(is_odd(bit_metric), added,
                                           hn::Add(hn::Xor(candidate, toggle), barred));
            }
            candidate =
                hn::Min(hn::Add(candidate, hn::IfThenElseZero(is_odd(candidate), weakest)), none);
            lanes.set_candidate(pattern, candidate);
            const auto better = hn::Lt(candidate, best);
            best = hn::Min(candidate, best);
#pragma GCC unroll 2
            for (int slot = 0; slot < lanes.t; ++slot) {
                const auto error = hn::Or(hn::ShiftLeft<16>(lanes.bit_metric(pattern, slot)),
                                          lanes.error(pattern, slot));
                best_errors[slot] = hn::IfThenElse(better, error, best_errors[slot]);
            }
        }
        hn::StoreU(best, d, search.best + first);
        for (int rank = 0; rank < lanes.test_bits; ++rank) {
            lanes.batch.append_places(lanes.test_bit(rank),
                                      hn::TestBit(best, hn::Set(d, 1 << rank)), end);
        }
#pragma GCC unroll 2
        for (int slot = 0; slot < lanes.t; ++slot) {
            hn::StoreU(best_errors[slot], d,
                       reinterpret_cast<int32_t*>(search.best_errors[slot] + first));
            lanes.batch.append_places(best_errors[slot], is_odd(bit_metrics_of(best_errors[slot])),
                                      end);
        }
    }
    return end - flips;
}

size_t judge_patterns(Search& search, cell::Place* flips) {
    const auto judge = search.t == 1   ? judge_patterns_with<1>
                       : search.t == 2 ? judge_patterns_with<2>
                                       : judge_patterns_with<0>;
    return judge(search, flips);
}
