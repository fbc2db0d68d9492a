// Reads BDD's answers with a component in each lane.

using ListTag = hn::CappedTag<int32_t, kRankBatch>;
using ListVec = hn::Vec<ListTag>;
using ComponentTag = hn::Rebind<uint16_t, ListTag>;

// Returns entry `slot` of each lane's run of `slots` numbers.
HWY_INLINE ListVec load_slot(const uint16_t* runs, int slots, int slot) {
    const ListTag d;
    if (slots == 2) {
        const auto pairs = hn::LoadU(d, reinterpret_cast<const int32_t*>(runs));
        return slot == 0 ? hn::And(pairs, hn::Set(d, 0xFFFF)) : hn::ShiftRight<16>(pairs);
    }
    hn::Vec<ComponentTag> few[4];
    if (slots == 3) {
        hn::LoadInterleaved3(ComponentTag(), runs, few[0], few[1], few[2]);
        return hn::PromoteTo(d, few[slot]);
    }
    if (slots == 4) {
        hn::LoadInterleaved4(ComponentTag(), runs, few[0], few[1], few[2], few[3]);
        return hn::PromoteTo(d, few[slot]);
    }
    int32_t lanes[kLanes<ListTag>];
    for (size_t lane = 0; lane < kLanes<ListTag>; ++lane) {
        lanes[lane] = runs[lane * slots + slot];
    }
    return hn::LoadU(d, lanes);
}
