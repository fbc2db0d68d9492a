// These kernels list the components that need BDD, and turn BDD's answers into bit flips. Like the
// kernels in trials-inl.h, they have a component in each lane.

// One vector of a list of components. Appending some of its lanes to a list writes a full vector.
class Batch {
public:
    HWY_INLINE Batch(ListVec components, size_t left)
        : components_(components), used_((size_t{1} << std::min(left, kLanes<ListTag>)) - 1) {}
    HWY_INLINE Batch(const uint16_t* components, size_t left)
        : Batch(hn::PromoteTo(ListTag(), hn::LoadU(ComponentTag(), components)), left) {}

    HWY_INLINE void append_components(hn::Mask<ListTag> chosen, uint16_t*& end) const {
        uint16_t* const to = end;
        hn::StoreU(hn::DemoteTo(ComponentTag(), keep(components_, chosen, end)), ComponentTag(),
                   to);
    }

    HWY_INLINE void append_places(ListVec positions, hn::Mask<ListTag> chosen,
                                  cell::Place*& end) const {
        auto* const to = reinterpret_cast<int32_t*>(end);
        hn::StoreU(keep(hn::Or(hn::ShiftLeft<16>(positions), components_), chosen, end), ListTag(),
                   to);
    }

private:
    // Moves the chosen lanes to the front, and advances `end` by their number.
    template <class Item>
    HWY_INLINE ListVec keep(ListVec lanes, hn::Mask<ListTag> chosen, Item*& end) const {
        const ListTag d;
        const size_t bits = bits_of(d, chosen) & used_;
        end += hwy::PopCount(bits);
        return hn::TableLookupLanes(lanes, hn::IndicesFromVec(d, set_bits(d, bits)));
    }

    ListVec components_;
    size_t used_;
};

size_t list_nonzero(const uint64_t* words, size_t count, uint16_t* indices) {
    using D = hn::CappedTag<uint64_t, kRankBatch>;
    const hn::CappedTag<uint16_t, kRankBatch> narrow;
    auto base = hn::Zero(narrow);
    uint16_t* end = indices;
    for (size_t first = 0; first < count; first += kRankBatch) {
        uint64_t zeros = 0;
        unrolled<kRankBatch / kLanes<D>>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            const auto lanes = hn::LoadU(D(), words + first + i * kLanes<D>);
            zeros |= bits_of(D(), hn::Eq(lanes, hn::Zero(D()))) << i * kLanes<D>;
        });
        hn::StoreU(hn::Add(base, set_bits(narrow, zeros ^ 0xFF)), narrow, end);
        end += hwy::PopCount(zeros ^ 0xFF);
        base = hn::Add(base, hn::Set(narrow, kRankBatch));
    }
    return end - indices;
}

template <class Slots>
HWY_INLINE Verdicts read_slots(const uint16_t* errors, Slots slots, const uint16_t* components,
                               size_t count, uint16_t* failed, cell::Place* flips) {
    const ListTag d;
    uint16_t* failed_end = failed;
    cell::Place* flips_end = flips;
    for (size_t first = 0; first < count; first += kLanes<ListTag>) {
        const Batch batch(components + first, count - first);
        for (int slot = 0; slot < slots; ++slot) {
            const auto error = load_slot(errors + first * slots, slots, slot);
            batch.append_places(error, hn::Lt(error, hn::Set(d, kNoError)), flips_end);
            if (slot == 0) {
                batch.append_components(hn::Eq(error, hn::Set(d, kFailure)), failed_end);
            }
        }
    }
    return {static_cast<size_t>(flips_end - flips), static_cast<size_t>(failed_end - failed)};
}

Verdicts read_answers(const uint16_t* errors, int slots, const uint16_t* components, size_t count,
                      uint16_t* failed, cell::Place* flips) {
    return slots == 2 ? read_slots(errors, std::integral_constant<int, 2>(), components, count,
                                   failed, flips)
                      : read_slots(errors, slots, components, count, failed, flips);
}
