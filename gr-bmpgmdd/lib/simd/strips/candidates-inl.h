// The last stage of Chase's search computes the candidates' metrics, and picks the best candidate.

// Sums the reliabilities at the errors of each candidate. `T` is -1 for a t known only at run time.
template <int T> HWY_INLINE void look_up_metrics(const Search& search) {
    const int t = T >= 0 ? T : search.t;
    const size_t lanes = search.lanes();
    const uint8_t* const reliabilities = search.reliabilities[0];
    const PerLane<Offset>* errors = search.errors;
    Candidates* candidates = search.candidates;
    Lookahead& lookahead = Lookahead::of_this_thread();
    for (size_t left = search.patterns(); left > 0; --left, errors += t, ++candidates) {
        lookahead.fetch(4);
        for_lane_pairs(lanes, [=](size_t lane) BMPGMDD_INLINE_LAMBDA {
            unsigned sums[2] = {};
#pragma GCC unroll 2
            for (int slot = 0; slot < t; ++slot) {
                const auto [even, odd] = two_offsets(errors[slot] + lane);
                sums[0] += reliabilities[even];
                sums[1] += reliabilities[odd];
            }
            // Two reliabilities always fit a byte.
            candidates->metric[lane] = T >= 0 ? sums[0] : std::min<unsigned>(sums[0], kMostMetric);
            candidates->metric[lane + 1] =
                T >= 0 ? sums[1] : std::min<unsigned>(sums[1], kMostMetric);
        });
    }
}

// Sums the reliabilities of each pattern by doubling. A halved search omits the weakest bit.
HWY_INLINE void sum_patterns(const Search& search, size_t first) {
    Candidates* const candidates = search.candidates;
    store(bytes(0), candidates[0].pattern_metric + first);
    size_t known = 1;
    for (int rank = search.first_free_bit(), end = search.test_bits; rank < end;
         ++rank, known *= 2) {
        const auto reliability = load(search.test_reliabilities[rank] + first);
        for (size_t i = 0; i < known; ++i) {
            store(hn::SaturatedAdd(load(candidates[i].pattern_metric + first), reliability),
                  candidates[known + i].pattern_metric + first);
        }
    }
}

// A lane that is not in use has no candidates.
HWY_INLINE void find_best(Search& search, size_t first) {
    const auto lanes = load(kLaneNumbers<uint8_t>.data() + first);
    const auto unused = ones_if_equal(hn::Max(lanes, bytes(search.count)), lanes);
    const auto weakest = load(search.test_reliabilities[0] + first);
    const auto step = bytes(1 << search.first_free_bit());
    Candidates* candidate = search.candidates;
    auto best = bytes(kNoCandidate);
    // These hold the test bits of the current pattern and of the best pattern, in two bytes each.
    ByteVec tests[2] = {bytes(0), bytes(0)};
    ByteVec best_tests[2] = {bytes(0), bytes(0)};
    for (size_t left = search.patterns(); left > 0; --left, ++candidate) {
        const auto flips_weakest = load(candidate->flips_weakest + first);
        const auto inside = hn::SaturatedAdd(load(candidate->pattern_metric + first),
                                             hn::And(flips_weakest, weakest));
        const auto sum = hn::SaturatedAdd(inside, load(candidate->metric + first));
        const auto metric =
            hn::Or3(hn::Min(sum, bytes(kMostMetric)), load(candidate->is_void + first), unused);
        store(metric, candidate->metric + first);

        const auto stays = ones_if_equal(hn::Min(best, metric), best);
        best = hn::Min(best, metric);
        best_tests[0] = select(stays, best_tests[0], hn::Sub(tests[0], flips_weakest));
        best_tests[1] = select(stays, best_tests[1], tests[1]);
        tests[0] = hn::Add(tests[0], step);
        tests[1] = hn::Sub(tests[1], ones_if_equal(tests[0], bytes(0)));
    }
    store(best, search.best + first);
    store_joined(best_tests[1], best_tests[0], search.best_tests + first);
}

// Fills in the entries of `flips` for the test bits.
HWY_INLINE void list_test_flips(Search& search) {
    for (size_t first = 0; first < search.count; first += kLanes<WordTag>) {
        const auto tests = load(search.best_tests + first);
        for (int rank = 0; rank < search.test_bits; ++rank) {
            store(hn::IfThenElse(hn::TestBit(tests, words(1 << rank)),
                                 load(search.tested[rank] + first), no_errors(first)),
                  search.flips[rank] + first);
        }
    }
}

// Fills in the entries of `flips` for BDD's errors.
template <int T> HWY_INLINE void list_error_flips(Search& search) {
    const int t = T >= 0 ? T : search.t;
    const int free_bit = search.first_free_bit();
    const PerLane<Offset>* const errors = search.errors;
    PerLane<Offset>* const of_bdd = search.flips + search.test_bits;
    for_offsets(search.best_tests, search.lanes(),
                [=](size_t tests, size_t lane) BMPGMDD_INLINE_LAMBDA {
                    const PerLane<Offset>* const best = errors + (tests >> free_bit) * t;
#pragma GCC unroll 2
                    for (int slot = 0; slot < t; ++slot) {
                        of_bdd[slot][lane] = best[slot][lane];
                    }
                });
    for (size_t first = 0; first < search.count; first += kLanes<WordTag>) {
        const auto failed = ones_if_equal(promoted(search.best + first), words(kNoCandidate));
        for (int slot = 0; slot < t; ++slot) {
            store(select(failed, no_errors(first), load(of_bdd[slot] + first)),
                  of_bdd[slot] + first);
        }
    }
}

template <int T> void judge_candidates_with(Search& search) {
    look_up_metrics<T>(search);
    for (size_t first = 0; first < search.count; first += kLanes<ByteTag>) {
        sum_patterns(search, first);
        find_best(search, first);
    }
    list_test_flips(search);
    list_error_flips<T>(search);
}

void judge_candidates(Search& search) {
    const auto judge = search.t == 1   ? judge_candidates_with<1>
                       : search.t == 2 ? judge_candidates_with<2>
                                       : judge_candidates_with<-1>;
    judge(search);
}
