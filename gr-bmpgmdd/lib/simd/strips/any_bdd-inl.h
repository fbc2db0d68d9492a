// Finds the errors for each pattern of Chase's search, with any implementation of BDD.

// Lists the syndromes by doubling: each test bit is added to all the patterns so far.
void list_syndromes(const Search& search, const uint64_t* error_syndromes, uint64_t* syndromes) {
    using D = UpTo256<uint64_t>;
    const D d;
    const size_t lanes = search.lanes();
    const auto of_test_bit = [&](int rank, size_t lane) {
        return error_syndromes[search.tested[rank][lane] >> kStripBits];
    };
    for (size_t first = 0; first < lanes; first += kLanes<ByteTag>) {
        store(parity_is_unsuited(search, first), search.candidates[0].flips_weakest + first);
    }
    PerLane<uint64_t> weakest;
    for (size_t lane = 0; lane < lanes; ++lane) {
        weakest[lane] = search.halved ? of_test_bit(0, lane) : 0;
        const uint64_t flips = search.candidates[0].flips_weakest[lane] & 1;
        syndromes[lane] = search.syndromes[lane] ^ (weakest[lane] & -flips);
    }
    size_t known = lanes;
    for (int rank = search.first_free_bit(); rank < search.test_bits; ++rank, known *= 2) {
        alignas(kBlock) PerLane<uint64_t> change;
        for (size_t lane = 0; lane < lanes; ++lane) {
            change[lane] = of_test_bit(rank, lane) ^ weakest[lane];
        }
        for (uint64_t* from = syndromes; from < syndromes + known; from += lanes) {
            for (size_t lane = 0; lane < lanes; lane += kLanes<D>) {
                hn::Store(hn::Xor(hn::Load(d, from + lane), hn::Load(d, change + lane)), d,
                          from + known + lane);
            }
        }
    }
}

// Does the same as `load_slot` for a vector of 16-bit words.
HWY_INLINE WordVec load_answers(const uint16_t* runs, int slots, int slot) {
    const auto later = load_slot(runs + kLanes<ListTag> * slots, slots, slot);
    return hn::ConcatEven(WordTag(), as_words(later), as_words(load_slot(runs, slots, slot)));
}

HWY_INLINE void store_low_bytes(WordVec lanes, uint8_t* to) {
    const hn::Rebind<uint8_t, WordTag> narrow;
    hn::Store(hn::TruncateTo(narrow, lanes), narrow, to);
}

void take_errors(Search& search, const uint16_t* answers) {
    const size_t lanes = search.lanes();
    const int t = search.t;
    const int slots = error_slots(t);
    const auto halved = words(search.halved ? 0xFFFF : 0);
    for (size_t first = 0; first < lanes; first += kLanes<WordTag>) {
        const auto none = no_errors(first);
        const auto in_first = promoted(search.candidates[0].flips_weakest + first);
        for (size_t pattern = 0, patterns = search.patterns(); pattern < patterns; ++pattern) {
            auto is_void = words(0);
            auto flips_weakest =
                hwy::PopCount(pattern) % 2 == 0 ? in_first : hn::Xor(in_first, halved);
            for (int slot = 0; slot < t; ++slot) {
                const auto position =
                    load_answers(answers + (pattern * lanes + first) * slots, slots, slot);
                const auto offset =
                    hn::Or(hn::ShiftLeft<kStripBits>(position), lane_numbers(first));
                is_void = hn::Or(is_void, ones_if_equal(position, words(kFailure)));
                for (int rank = search.first_free_bit(); rank < search.test_bits; ++rank) {
                    is_void =
                        hn::Or(is_void, ones_if_equal(offset, load(search.tested[rank] + first)));
                }
                const auto is_weakest =
                    hn::And(ones_if_equal(offset, load(search.tested[0] + first)), halved);
                flips_weakest = hn::Xor(flips_weakest, is_weakest);
                store(select(is_weakest, none, offset), search.errors[pattern * t + slot] + first);
            }
            store_low_bytes(is_void, search.candidates[pattern].is_void + first);
            store_low_bytes(flips_weakest, search.candidates[pattern].flips_weakest + first);
        }
    }
}
