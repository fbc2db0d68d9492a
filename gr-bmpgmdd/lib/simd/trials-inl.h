// The last stage of GMDD, with a component in each lane.

using TrialTag = hn::CappedTag<int32_t, kRankBatch>;
using TrialVec = hn::Vec<TrialTag>;

// Entry `slot` of each lane's run of `slots` numbers.
HWY_INLINE TrialVec load_slot(const uint16_t* runs, int slots, int slot) {
    const TrialTag d;
    if (slots == 2) {
        const auto pairs = hn::LoadU(d, reinterpret_cast<const int32_t*>(runs));
        return slot == 0 ? hn::And(pairs, hn::Set(d, 0xFFFF)) : hn::ShiftRight<16>(pairs);
    }
    int32_t lanes[kLanes<TrialTag>];
    for (size_t lane = 0; lane < kLanes<TrialTag>; ++lane) {
        lanes[lane] = runs[lane * slots + slot];
    }
    return hn::LoadU(d, lanes);
}

// `Distance` is 0 for a distance known only at run time.
template <int Distance, bool Hamming> class TrialJudge {
public:
    HWY_INLINE TrialJudge(const Trials& trials, size_t first)
        : trials_(trials), first_(first), distance_(Distance != 0 ? Distance : trials.distance),
          slots_(error_slots((distance_ - 1) / 2)), best_cost_(hn::Set(TrialTag(), kNoCandidate)),
          best_flips_(hn::Zero(TrialTag())) {
        const int first_trial = Hamming ? 1 : 0;
        const int count = (distance_ + 1) / 2 - first_trial;
#pragma GCC unroll 3
        for (int i = 0; i < count; ++i) {
            judge(erasures(distance_, first_trial + i), trial_index(first, i, count) * slots_);
        }
    }

    HWY_INLINE uint64_t failures() const {
        return bits_of(TrialTag(), hn::Eq(best_cost_, hn::Set(TrialTag(), kNoCandidate)));
    }

    // Writes every place that a lane might flip, and then keeps those that it does.
    HWY_INLINE cell::Place* write_flips(const uint16_t* components, uint64_t lanes,
                                        cell::Place* flips) const {
        constexpr int kGroup = 64 / kLanes<TrialTag>;
        const TrialTag d;
        const auto component =
            hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint16_t, TrialTag>(), components));
        const int listed = distance_ - 1;
        for (int group = 0; group < listed + slots_; group += kGroup) {
            int32_t places[64];
            uint64_t chosen = 0;
            const int choices = std::min(kGroup, listed + slots_ - group);
#pragma GCC unroll 8
            for (int i = 0; i < choices; ++i) {
                const int choice = group + i;
                const auto position =
                    choice < listed ? ranked(choice) : best_errors_[choice - listed];
                hn::StoreU(hn::Or(hn::ShiftLeft<16>(position), component), d,
                           places + i * kLanes<TrialTag>);
                chosen |= (bits_of(d, hn::TestBit(best_flips_, hn::Set(d, 1 << choice))) & lanes)
                          << i * kLanes<TrialTag>;
            }
            for (; chosen != 0; chosen &= chosen - 1) {
                std::memcpy(flips++, places + hwy::Num0BitsBelowLS1Bit_Nonzero64(chosen),
                            sizeof *flips);
            }
        }
        return flips;
    }

private:
    static constexpr int32_t kNoCandidate = INT32_MAX;

    HWY_INLINE TrialVec ranked(int rank) const {
        return hn::LoadU(TrialTag(), reinterpret_cast<const int32_t*>(trials_.lists +
                                                                      ranked_index(first_, rank)));
    }

    // A bit of `flips` stands for each rank of the list, and after those for each slot.
    HWY_INLINE void judge(int erased, size_t at) {
        const TrialTag d;
        const auto one = hn::Set(d, 1);
        auto flips = hn::Set(d, (1 << erased) - 1);
        auto cost = hn::Zero(d);
        auto outside_count = hn::Zero(d);
        for (int rank = 0; rank < erased; ++rank) {
            cost = hn::Add(cost, Hamming ? one : hn::ShiftRight<16>(ranked(rank)));
        }
        TrialVec errors[kMaxRanks / 2];
#pragma GCC unroll 2
        for (int slot = 0; slot < slots_; ++slot) {
            errors[slot] = load_slot(trials_.errors + at, slots_, slot);
            auto undone = hn::Zero(d);
#pragma GCC unroll 5
            for (int rank = 0; rank < erased; ++rank) {
                const auto same = hn::Eq(errors[slot], hn::And(ranked(rank), hn::Set(d, 0xFFFF)));
                undone = hn::Or(undone, hn::IfThenElseZero(same, hn::Set(d, 1 << rank)));
            }
            const auto inside = hn::Gt(undone, hn::Zero(d));
            const auto outside = hn::AndNot(inside, hn::Lt(errors[slot], hn::Set(d, kNoError)));
            const auto price = Hamming ? one : load_slot(trials_.error_costs + at, slots_, slot);
            cost = hn::Sub(hn::Add(cost, hn::IfThenElseZero(outside, price)),
                           hn::IfThenElseZero(inside, price));
            flips = hn::Xor3(flips, undone,
                             hn::IfThenElseZero(outside, hn::Set(d, 1 << (distance_ - 1 + slot))));
            outside_count = hn::Sub(outside_count, hn::VecFromMask(d, outside));
        }
        const auto succeeded =
            hn::And(hn::Lt(load_slot(trials_.errors + at, slots_, 0), hn::Set(d, kFailure)),
                    hn::Lt(outside_count, hn::Set(d, (distance_ - erased + 1) / 2)));
        const auto better = hn::And(succeeded, hn::Lt(cost, best_cost_));
        best_cost_ = hn::IfThenElse(better, cost, best_cost_);
        best_flips_ = hn::IfThenElse(better, flips, best_flips_);
#pragma GCC unroll 2
        for (int slot = 0; slot < slots_; ++slot) {
            best_errors_[slot] = hn::IfThenElse(better, errors[slot], best_errors_[slot]);
        }
    }

    const Trials& trials_;
    const size_t first_;
    const int distance_;
    const int slots_;
    TrialVec best_cost_;
    TrialVec best_flips_;
    TrialVec best_errors_[kMaxRanks / 2] = {};
};

template <int Distance, bool Hamming>
Verdicts judge_all(const Trials& given, uint16_t* components, cell::Place* flips) {
    const Trials trials = given;
    cell::Place* end = flips;
    size_t failures = 0;
    for (size_t first = 0; first < trials.count; first += kLanes<TrialTag>) {
        const size_t used = std::min(kLanes<TrialTag>, trials.count - first);
        const TrialJudge<Distance, Hamming> judge(trials, first);
        end = judge.write_flips(components + first, (uint64_t{1} << used) - 1, end);
        const uint64_t failed = judge.failures();
        for (size_t lane = 0; lane < used; ++lane) {
            components[failures] = components[first + lane];
            failures += failed >> lane & 1;
        }
    }
    return {static_cast<size_t>(end - flips), failures};
}

Verdicts judge_trials(const Trials& trials, uint16_t* components, cell::Place* flips) {
    const auto judge = trials.error_costs != nullptr ? judge_all<0, false>
                       : trials.distance == 6        ? judge_all<6, true>
                       : trials.distance == 4        ? judge_all<4, true>
                                                     : judge_all<0, true>;
    return judge(trials, components, flips);
}
