// The last stage of BMP-Chase's search, with a component in each lane. It computes the log-odds of
// the best candidate against the second best and the codewords that the search cannot reach.

HWY_INLINE ByteVec unseen_metric(const Pass& pass, const Confidence& confidence,
                                 const Batch& batch) {
    const auto untested = load(batch.untested_likelihood);
    auto of_test_bits = bytes(0);
    for (int rank = 0; rank < pass.test_bits; ++rank) {
        const auto cost = load(batch.costs[rank]);
        // The addition makes an index beyond the table negative.
        const auto half = hn::Add(hn::ShiftRight<1>(cost), bytes(0x70));
        of_test_bits = hn::Add(of_test_bits, look_up(confidence.unseen_by_test_bit, half));
    }
    const auto last = load(batch.costs[pass.test_bits - 1]);
    return hn::SaturatedSub(
        hn::SaturatedAdd(look_up<16>(confidence.unseen_by_untested_likelihood, untested),
                         look_up<4>(confidence.unseen_by_last_test_bit, last)),
        of_test_bits);
}

size_t weigh(const Pass& pass, const Confidence& confidence, const Batch& batch) {
    const auto unseen = unseen_metric(pass, confidence, batch);
    const auto second = hn::SaturatedAdd(load(batch.second), bytes(Confidence::kBias));
    const auto gap = hn::Min(distance<ByteTag>(unseen, second), bytes(kRun - 1));
    const auto competitors =
        hn::SaturatedSub(hn::Min(unseen, second), look_up(confidence.nearness, gap));
    const auto best = load(batch.best);
    const auto lead = hn::Min(hn::SaturatedSub(competitors, best), bytes(Confidence::kLeads - 1));
    alignas(kBlock) uint8_t by_lane[kWidth];
    store(look_up<Confidence::kLeads / kRun>(confidence.pivot_by_lead, lead), by_lane);

    uint8_t* const pivots = pass.pivots;
    for_components(batch, [&](size_t component, size_t block, size_t i) BMPGMDD_INLINE_LAMBDA {
        pivots[component] = by_lane[block * kRun + i];
    });
    alignas(kBlock) static constexpr auto kEntries = [] {
        std::array<uint8_t, kWidth> entries{};
        for (size_t entry = 0; entry < kWidth; ++entry) {
            entries[Batch::lane_of(entry, kBlockBits)] = static_cast<uint8_t>(entry);
        }
        return entries;
    }();
    const auto is_unused =
        ones_if_at_least(load(kEntries.data()), bytes(static_cast<int>(batch.count)));
    return hn::CountTrue(ByteTag(), hn::Eq(hn::AndNot(is_unused, best), bytes(kNoCandidate)));
}
