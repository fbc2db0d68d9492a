// The errors after each pattern of Chase's search, for a code that has a StripBdd.

// The byte from bit `shift` on of each lane's syndrome.
HWY_INLINE ByteVec syndrome_bytes(const uint64_t* syndromes, int shift) {
    using D = UpTo256<uint64_t>;
    const auto halves = [&](size_t i) BMPGMDD_INLINE_LAMBDA {
        const UpTo256<uint32_t> d;
        const auto at = [&](size_t j) BMPGMDD_INLINE_LAMBDA {
            return hn::BitCast(d,
                               hn::ShiftRightSame(hn::Load(D(), syndromes + j * kLanes<D>), shift));
        };
        return as_words(hn::ConcatEven(d, at(2 * i + 1), at(2 * i)));
    };
    return hn::ConcatEven(StripBytes(),
                          as_bytes(hn::ConcatEven(StripWords(), halves(3), halves(2))),
                          as_bytes(hn::ConcatEven(StripWords(), halves(1), halves(0))));
}

// Flags the lanes whose pattern 0 must flip the weakest bit, so that t errors are possible.
HWY_INLINE ByteVec parity_is_unsuited(const Search& search, size_t first) {
    if (!search.halved) {
        return bytes(0);
    }
    const auto parity =
        hn::And(syndrome_bytes(search.syndromes + first, search.parity_bit), bytes(1));
    return ones_if_equal(parity, bytes(1 - search.t % 2));
}

// Each stage is a loop over some patterns. All stages of one pattern would be a chain of steps too
// long for the processor to overlap with the next.
template <int T, size_t Runs> class StripLocator {
public:
    HWY_INLINE StripLocator(const Search& search, const StripBdd& bdd, KnownPositions known,
                            size_t first)
        : search_(search), bdd_(bdd), known_(known), first_(first), order_(bytes((1 << bdd.m) - 1)),
          last_(bytes(bdd.length - 1)) {}

    HWY_INLINE void locate_all() {
        take_test_bits();
        const size_t patterns = search_.patterns();
        const size_t count = std::min(patterns, kBatch);
        for (size_t start = 0; start < patterns; start += count) {
            make_syndromes(start, count);
            for (size_t i = 0; i < count; ++i) {
                repeated<T>([&](auto slot) BMPGMDD_INLINE_LAMBDA {
                    positions_[i][slot] = position_of(syndromes_[i][slot]);
                });
            }
            if constexpr (T == 2) {
                find_roots(count);
            }
            write_errors(start, count);
        }
    }

private:
    static constexpr size_t kBatch = 16;
    static constexpr bool kBySubfield = Runs == 16;

    HWY_INLINE ByteVec position_of(ByteVec locator) const {
        if constexpr (kBySubfield) {
            return position_by_subfield(bdd_.subfield, locator);
        } else {
            ByteVec position;
            look_up<Runs, 1>(&bdd_.position_by_locator, locator, &position);
            return position;
        }
    }

    HWY_INLINE void take_test_bits() {
        const int free_bit = search_.first_free_bit();
        for (int rank = 0; rank < search_.test_bits; ++rank) {
            tested_[rank] = tested_positions(search_, rank, first_);
            look_up<Runs, T>(bdd_.syndromes_by_position, tested_[rank], changes_[rank]);
        }
        flips_weakest_ = parity_is_unsuited(search_, first_);
        for (int i = 0; i < T; ++i) {
            const auto weakest = free_bit == 1 ? changes_[0][i] : bytes(0);
            const auto bits = syndrome_bytes(search_.syndromes + first_, i * bdd_.m);
            const auto received =
                kBySubfield ? in_subfield_basis(bdd_.subfield, bits) : hn::And(bits, order_);
            syndrome_[i] = hn::Xor(received, hn::And(weakest, flips_weakest_));
            auto sum = bytes(0);
            for (int rank = free_bit; rank < search_.test_bits; ++rank) {
                changes_[rank - free_bit][i] = sum = hn::Xor3(sum, changes_[rank][i], weakest);
            }
        }
    }

    // On the way to a pattern from the one before, its lowest set bit and all below it change.
    HWY_INLINE void make_syndromes(size_t start, size_t count) {
        for (int slot = 0; slot < T; ++slot) {
            auto syndrome = syndrome_[slot];
            for (size_t i = 0; i < count; ++i) {
                if (start + i > 0) {
                    syndrome = hn::Xor(
                        syndrome, changes_[hwy::Num0BitsBelowLS1Bit_Nonzero64(start + i)][slot]);
                }
                syndromes_[i][slot] = syndrome;
            }
            syndrome_[slot] = syndrome;
        }
    }

    HWY_INLINE ByteVec minus(ByteVec a, ByteVec b) const { return difference(a, b, order_); }

    HWY_INLINE void find_roots(size_t count) {
        for (size_t i = 0; i < count; ++i) {
            const auto of_s1 = positions_[i][0];
            const auto ratio = minus(minus(minus(positions_[i][1], of_s1), of_s1), of_s1);
            ratios_[i] = hn::OrAnd(ratio, ones_if_equal(syndromes_[i][1], bytes(0)), order_);
        }
        Lookahead& lookahead = Lookahead::of_this_thread();
        for (size_t i = 0; i < count; ++i) {
            lookahead.fetch(6);
            look_up<Runs, 2>(bdd_.root_logs_by_ratio, ratios_[i], roots_[i]);
        }
    }

    // The errors of one pattern. A slot is empty where it has none.
    struct Errors {
        ByteVec positions[T];
        ByteVec is_empty[T];
        ByteVec fails;
    };

    HWY_INLINE Errors errors_of(size_t i) const {
        Errors found;
        const auto no_s1 = ones_if_equal(syndromes_[i][0], bytes(0));
        auto lacks_last = no_s1;
        if constexpr (T == 1) {
            found = {{positions_[i][0]}, {bytes(0)}, bytes(0)};
        } else {
            const auto has_s3 = hn::Not(ones_if_equal(syndromes_[i][1], bytes(0)));
            const auto has_no_root = ones_if_equal(roots_[i][0], bytes(StripBdd::kNoRoot));
            found = {{minus(positions_[i][0], roots_[i][0]), minus(positions_[i][0], roots_[i][1])},
                     {no_s1, no_s1},
                     select(no_s1, has_s3, has_no_root)};
            lacks_last = hn::AndNot(no_s1, ones_if_equal(ratios_[i], bytes(bdd_.single_ratio)));
        }
        if (bdd_.has_parity_bit) {
            found.positions[T - 1] = select(lacks_last, last_, found.positions[T - 1]);
        } else {
            found.is_empty[T - 1] = hn::Or(found.is_empty[T - 1], lacks_last);
            found.fails = search_.halved ? hn::Or(found.fails, lacks_last) : found.fails;
        }
        for (int slot = 0; is_shortened_ && slot < T; ++slot) {
            const auto excused =
                slot == T - 1 ? hn::Or(found.is_empty[slot], lacks_last) : found.is_empty[slot];
            found.fails =
                hn::Or(found.fails, hn::AndNot(excused, is_not_sent(found.positions[slot])));
        }
        return found;
    }

    HWY_INLINE ByteVec is_not_sent(ByteVec position) const {
        const auto beyond = ones_if_equal(hn::Max(position, bytes(bdd_.cyclic_length)), position);
        const auto from_first = hn::Sub(position, bytes(known_.first));
        const auto is_other = ones_if_equal(hn::Max(from_first, bytes(known_.count)), from_first);
        return hn::Or(beyond, hn::Not(is_other));
    }

    HWY_INLINE void write_errors(size_t start, size_t count) {
        Errors found[kBatch];
        for (size_t i = 0; i < count; ++i) {
            found[i] = errors_of(i);
        }
        const int free_bit = search_.first_free_bit();
        const int test_bits = search_.test_bits;
        const auto halved = bytes(search_.halved ? 0xFF : 0);
        const OffsetWriter offsets(first_);
        Candidates* const candidates = search_.candidates + start;
        PerLane<Offset>* const errors = search_.errors + start * T;
        for (size_t i = 0; i < count; ++i) {
            ByteVec is_tested[T];
            std::fill_n(is_tested, T, bytes(0));
            for (int rank = free_bit; rank < test_bits; ++rank) {
                repeated<T>([&](auto slot) BMPGMDD_INLINE_LAMBDA {
                    is_tested[slot] = hn::Or(
                        is_tested[slot], ones_if_equal(found[i].positions[slot], tested_[rank]));
                });
            }
            auto is_void = found[i].fails;
            auto flips_weakest = hwy::PopCount(start + i) % 2 == 0
                                     ? flips_weakest_
                                     : hn::Xor(flips_weakest_, halved);
            repeated<T>([&](auto slot) BMPGMDD_INLINE_LAMBDA {
                const auto position = found[i].positions[slot];
                const auto is_empty = found[i].is_empty[slot];
                const auto is_weakest = hn::And(ones_if_equal(position, tested_[0]), halved);
                is_void = hn::Or(is_void, hn::AndNot(is_empty, is_tested[slot]));
                flips_weakest = hn::Xor(flips_weakest, hn::AndNot(is_empty, is_weakest));
                offsets.write_unless(hn::Or(is_empty, is_weakest), position, errors[i * T + slot]);
            });
            store(is_void, candidates[i].is_void + first_);
            store(flips_weakest, candidates[i].flips_weakest + first_);
        }
    }

    const Search& search_;
    const StripBdd& bdd_;
    const KnownPositions known_;
    const size_t first_;
    const bool is_shortened_ = known_.count != 0 || bdd_.cyclic_length + 1 != 1 << bdd_.m;
    const ByteVec order_;
    const ByteVec last_; // position

    ByteVec tested_[kMaxTestBits];
    ByteVec changes_[kMaxTestBits][T]; // to the syndromes, by the lowest set bit of a pattern
    ByteVec flips_weakest_;            // in pattern 0
    ByteVec syndrome_[T];              // of the latest pattern

    ByteVec syndromes_[kBatch][T];
    ByteVec positions_[kBatch][T]; // the syndromes' logarithms
    ByteVec ratios_[kBatch];
    ByteVec roots_[kBatch][2];
};

template <int T, size_t Runs>
void locate_errors_with(const Search& search, const StripBdd& bdd, KnownPositions known) {
    for (size_t first = 0; first < search.count; first += kLanes<StripBytes>) {
        StripLocator<T, Runs>(search, bdd, known, first).locate_all();
    }
}

template <int T> auto locator_for(int m) {
    return m <= 6   ? locate_errors_with<T, 4>
           : m == 7 ? locate_errors_with<T, 8>
                    : locate_errors_with<T, 16>;
}

void locate_errors(Search& search, const StripBdd& bdd, KnownPositions known) {
    (search.t == 1 ? locator_for<1>(bdd.m) : locator_for<2>(bdd.m))(search, bdd, known);
}
