// BMP-Chase's confidence: the log-odds of a component's best candidate against all its rivals.

using MetricTag = hn::RebindToSigned<StripWords>;
using MetricVec = hn::Vec<MetricTag>;

HWY_INLINE MetricVec steps(int value) { return hn::Set(MetricTag(), static_cast<int16_t>(value)); }
HWY_INLINE MetricVec steps(WordVec lanes) { return hn::BitCast(MetricTag(), lanes); }

HWY_INLINE MetricVec metric_or(const uint8_t* lanes, int if_no_candidate) {
    const auto metric = steps(promoted(lanes));
    return hn::IfThenElse(hn::Eq(metric, steps(kNoCandidate)), steps(if_no_candidate), metric);
}

// The metric of all the words that the search cannot see, taken together.
HWY_INLINE MetricVec unseen_metric(const Search& search, size_t first, MetricVec beyond_t) {
    // Each may have any pattern of test bits, for which ln(1 + likelihood) is about 3/4 of that.
    const auto patterns =
        hn::ShiftRight<7>(hn::Mul(steps(load(search.tested_likelihood + first)), steps(3)));
    // The likelihoods of strong bits round to zero. Each of the t + 1 errors is at least as
    // unlikely as one in the last test bit.
    const auto last = steps(promoted(search.test_reliabilities[search.test_bits - 1] + first));
    const auto surplus = hn::Max(hn::Sub(last, steps(8 * kStepsPerLlr)), steps(0));
    // A larger search has more runners-up besides the second best. Tuned on (256,239)^2.
    const int runners_up = 3 * std::max(0, search.test_bits - 5) / 2;
    return hn::Sub(hn::Add(beyond_t, hn::Mul(surplus, steps(search.t + 1))),
                   hn::Add(patterns, steps(runners_up)));
}

// The Jacobian logarithm, -ln(exp(-a) + exp(-b)), with its correction as a straight line.
HWY_INLINE MetricVec metric_of_either(MetricVec a, MetricVec b) {
    const auto nearness =
        hn::Max(hn::Sub(steps(3 * kStepsPerLlr), hn::Abs(hn::Sub(a, b))), steps(0));
    return hn::Sub(hn::Min(a, b), hn::ShiftRight<2>(nearness));
}

void find_confidences(const Search& search, const int16_t* unseen_metrics, uint8_t* confidences) {
    constexpr int kFar = 4096; // beyond any metric
    alignas(kBlock) PerLane<int16_t> beyond_t = {};
    for_offsets(search.untested_likelihood, search.lanes(),
                [&](size_t likelihood, size_t lane)
                    BMPGMDD_INLINE_LAMBDA { beyond_t[lane] = unseen_metrics[likelihood]; });
    for (size_t first = 0; first < search.count; first += kLanes<MetricTag>) {
        const auto unseen = unseen_metric(search, first, hn::Load(MetricTag(), beyond_t + first));
        const auto rivals = metric_of_either(unseen, metric_or(search.second + first, kFar));
        const auto lead = hn::Sub(rivals, metric_or(search.best + first, kFar));
        // About ln(1 + exp(lead)).
        const auto least = hn::IfThenElseZero(hn::Gt(lead, steps(-2)), steps(1));
        const auto confidence = hn::Clamp(hn::ShiftRight<2>(lead), least, steps(kMaxConfidence));
        const hn::Rebind<uint8_t, MetricTag> narrow;
        hn::StoreU(hn::DemoteTo(narrow, confidence), narrow, confidences + first);
    }
}
