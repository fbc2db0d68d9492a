// The last stage of GMDD, with a component in each lane.

// `Distance` is 0 for a distance known only at run time.
template <int Distance, bool Hamming> class TrialJudge {
public:
    HWY_INLINE TrialJudge(const Trials& trials, size_t first)
        : trials_(trials), first_(first), distance_(Distance != 0 ? Distance : trials.distance),
          slots_(error_slots((distance_ - 1) / 2)), best_metric_(hn::Set(ListTag(), kNoCandidate)),
          best_flips_(hn::Zero(ListTag())) {
        const int first_trial = Hamming ? 1 : 0;
        const int count = trial_count(distance_) - first_trial;
#pragma GCC unroll 3
        for (int i = 0; i < count; ++i) {
            judge(erasures(distance_, first_trial + i), trial_index(first, i, count) * slots_);
        }
    }

    HWY_INLINE void write(const Batch& batch, uint16_t*& failed, cell::Place*& flips) const {
        const ListTag d;
        batch.append_components(hn::Eq(best_metric_, hn::Set(d, kNoCandidate)), failed);
        const int listed = distance_ - 1;
#pragma GCC unroll 8
        for (int choice = 0; choice < listed + slots_; ++choice) {
            batch.append_places(choice < listed ? ranked(choice) : best_errors_[choice - listed],
                                hn::TestBit(best_flips_, hn::Set(d, 1 << choice)), flips);
        }
    }

private:
    static constexpr int32_t kNoCandidate = INT32_MAX;

    HWY_INLINE ListVec ranked(int rank) const {
        return hn::LoadU(ListTag(), reinterpret_cast<const int32_t*>(trials_.lists +
                                                                     ranked_index(first_, rank)));
    }

    // `flips` has one bit for each rank of the list, followed by one bit for each of BDD's slots.
    HWY_INLINE void judge(int erased, size_t at) {
        const ListTag d;
        const auto one = hn::Set(d, 1);
        auto flips = hn::Set(d, (1 << erased) - 1);
        auto metric = hn::Zero(d);
        auto outside_count = hn::Zero(d);
        for (int rank = 0; rank < erased; ++rank) {
            metric = hn::Add(metric, Hamming ? one : hn::ShiftRight<16>(ranked(rank)));
        }
        ListVec errors[kMaxRanks / 2];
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
            const auto bit_metric =
                Hamming ? one : load_slot(trials_.error_metrics + at, slots_, slot);
            metric = hn::Sub(hn::Add(metric, hn::IfThenElseZero(outside, bit_metric)),
                             hn::IfThenElseZero(inside, bit_metric));
            flips = hn::Xor3(flips, undone,
                             hn::IfThenElseZero(outside, hn::Set(d, 1 << (distance_ - 1 + slot))));
            outside_count = hn::Sub(outside_count, hn::VecFromMask(d, outside));
        }
        const auto succeeded =
            hn::And(hn::Lt(load_slot(trials_.errors + at, slots_, 0), hn::Set(d, kFailure)),
                    hn::Lt(outside_count, hn::Set(d, (distance_ - erased + 1) / 2)));
        const auto better = hn::And(succeeded, hn::Lt(metric, best_metric_));
        best_metric_ = hn::IfThenElse(better, metric, best_metric_);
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
    ListVec best_metric_;
    ListVec best_flips_;
    ListVec best_errors_[kMaxRanks / 2] = {};
};

template <int Distance, bool Hamming>
Verdicts judge_all(const Trials& given, uint16_t* components, cell::Place* flips) {
    const Trials trials = given;
    uint16_t* failed_end = components;
    cell::Place* flips_end = flips;
    for (size_t first = 0; first < trials.count; first += kLanes<ListTag>) {
        TrialJudge<Distance, Hamming>(trials, first)
            .write(Batch(components + first, trials.count - first), failed_end, flips_end);
    }
    return {static_cast<size_t>(flips_end - flips), static_cast<size_t>(failed_end - components)};
}

Verdicts judge_trials(const Trials& trials, uint16_t* components, cell::Place* flips) {
    const auto judge = trials.error_metrics != nullptr ? judge_all<0, false>
                       : trials.distance == 6          ? judge_all<6, true>
                       : trials.distance == 4          ? judge_all<4, true>
                                                       : judge_all<0, true>;
    return judge(trials, components, flips);
}
