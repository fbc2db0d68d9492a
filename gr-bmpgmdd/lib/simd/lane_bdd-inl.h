// BDD with a component in each lane (see lane_bdd.h), and Chase's test patterns, which use it.

// The errors that BDD finds in one word per lane.
template <int T> struct LaneErrors {
    ByteVec positions[T]; // or LaneBdd::kZero
    ByteVec has_none;     // a flag
    ByteVec fails;        // a flag
};

// Flags the logarithms that are positions of bits which were not sent.
HWY_INLINE ByteVec is_not_sent(const LaneBdd& bdd, KnownPositions known, ByteVec position) {
    const auto is_beyond = hn::AndNot(ones_if_equal(position, bytes(LaneBdd::kZero)),
                                      ones_if_at_least(position, bytes(bdd.cyclic_length)));
    const auto is_unknown =
        ones_if_at_least(hn::Sub(position, bytes(known.first)), bytes(known.count));
    return hn::Or(is_beyond, hn::Not(is_unknown));
}

// Adapts the errors found in the cyclic code to the actual code, which may be shortened or check
// parity.
template <int T>
HWY_INLINE void fit_to_code(const LaneBdd& bdd, KnownPositions known, LaneErrors<T>* errors,
                            size_t count) {
    if (known.count != 0 || bdd.cyclic_length + 1 != 1 << bdd.m) {
        for (size_t i = 0; i < count; ++i) {
            for (const ByteVec& position : errors[i].positions) {
                errors[i].fails = hn::Or(errors[i].fails, is_not_sent(bdd, known, position));
            }
        }
    }
    // At a length of 256, the parity bit's position is kZero already.
    if (bdd.fewer_errors == LaneBdd::FewerErrors::kAreAll || (T == 2 && bdd.length == 256)) {
        return;
    }
    const bool has_parity_bit = bdd.fewer_errors == LaneBdd::FewerErrors::kLeaveParityBit;
    for (size_t i = 0; i < count; ++i) {
        LaneErrors<T>& found = errors[i];
        ByteVec& last = found.positions[T - 1];
        found.has_none = T == 2 ? found.has_none : bytes(0);
        const auto lacks_one =
            hn::AndNot(found.has_none, ones_if_equal(last, bytes(LaneBdd::kZero)));
        if (has_parity_bit) {
            last = select(lacks_one, bytes(bdd.length - 1), last);
        } else {
            found.fails = hn::Or(found.fails, lacks_one);
        }
    }
}

// Runs BDD on `Count` words in each lane. Their overall parity must be consistent with T errors.
// `logs` has the logarithms of S1 for all words, and then those of S3. Each step has its own loop,
// because the steps of one word form a dependency chain that is too long for the processor to
// overlap with the next word.
template <int T, size_t Runs, size_t Count>
HWY_INLINE void locate_errors_by_lane(const LaneBdd& bdd, KnownPositions known,
                                      Lookahead& lookahead, const ByteVec (&logs)[T][Count],
                                      LaneErrors<T>* errors) {
    const LaneField<Runs> field(bdd);
    if constexpr (T == 1) {
        for (size_t i = 0; i < Count; ++i) {
            errors[i] = {{logs[0][i]}, is_log_of_zero(logs[0][i]), bytes(0)};
        }
    } else {
        ByteVec begun[Count];
        for (size_t i = 0; i < Count; ++i) {
            begun[i] = field.begin_roots(logs[0][i], logs[1][i]);
        }
        for (size_t i = 0; i < Count; ++i) {
            lookahead.fetch(kLanes<ByteTag> / 8);
            const Roots roots = field.end_roots(begun[i]);
            const auto has_none = is_log_of_zero(logs[0][i]);
            errors[i] = {{hn::Or(field.plus(logs[0][i], roots.logs[0]), has_none),
                          hn::Or3(field.plus(logs[0][i], roots.logs[1]), has_none,
                                  is_log_of_zero(roots.logs[1]))},
                         has_none,
                         select(has_none, hn::Not(is_log_of_zero(logs[1][i])), roots.are_missing)};
        }
    }
    fit_to_code(bdd, known, errors, Count);
}

// Represents Chase's test patterns by the changes that they make to S1 and S3. A code that checks
// parity flips the weakest test bit whenever the parity would be inconsistent with T errors. Only
// the other test bits are then *free*. Pattern i flips the free bits that are set in i.
template <int T, size_t Runs> class LanePatterns {
public:
    using Element = typename LaneField<Runs>::Element;

    // The patterns are decoded in groups of this size.
    static constexpr size_t kGroup = 8;

    // `weakest` is null for a code that does not check parity. `flips_weakest` flags the lanes in
    // which pattern 0 flips the weakest bit.
    HWY_INLINE LanePatterns(const LaneBdd& bdd, const ByteVec (&syndrome)[2],
                            const ByteVec* weakest, ByteVec flips_weakest, const ByteVec* free_bits,
                            size_t free_count)
        : bdd_(bdd), free_bits_(free_bits), free_count_(free_count) {
        const LaneField<Runs> field(bdd);
#pragma GCC unroll 2
        for (size_t which = 0; which < T; ++which) {
            const Element zero = field.element(bytes(0));
            const Element of_weakest =
                weakest != nullptr ? field.of_position(which, *weakest) : zero;
            latest_[which] = from_syndrome<Runs>(bdd, which, syndrome[0], syndrome[1]);
            latest_[which].add(of_weakest.where(flips_weakest));
            // From pattern i - 1 to pattern i, the lowest set bit of i and all lower bits change.
            Element change = zero;
            for (size_t bit = 0; bit < std::max(free_count, hwy::CeilLog2(kGroup)); ++bit) {
                if (bit < free_count) {
                    change.add(field.of_position(which, free_bits[bit]));
                    change.add(of_weakest);
                }
                changes_[which][bit] = change;
            }
        }
    }

    // Makes all patterns also flip the last free bit in the flagged lanes. There must be at least
    // two free bits, and `locate` must not have been called yet.
    HWY_INLINE void flip_last_bit(ByteVec flags) {
        for (size_t which = 0; which < T; ++which) {
            Element change = changes_[which][free_count_ - 1];
            change.add(changes_[which][free_count_ - 2]);
            latest_[which].add(change.where(flags));
        }
    }

    // Decodes the group that starts at pattern `first`. The groups must be decoded in order. A
    // result that corrects a free bit counts as a failure, since another pattern finds the same
    // codeword. The entries beyond the last pattern also count as failures.
    HWY_INLINE void locate(size_t first, KnownPositions known, Lookahead& lookahead,
                           LaneErrors<T> (&errors)[kGroup]) {
        const LaneField<Runs> field(bdd_);
        ByteVec logs[T][kGroup];
        for (size_t which = 0; which < T; ++which) {
            Element syndrome = latest_[which];
            if (first > 0) {
                syndrome.add(changes_[which][hwy::Num0BitsBelowLS1Bit_Nonzero64(first)]);
            }
            repeated<kGroup>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                if (i > 0) {
                    syndrome.add(changes_[which][hwy::Num0BitsBelowLS1Bit_Nonzero64(i)]);
                }
                logs[which][i] = field.log(syndrome);
            });
            latest_[which] = syndrome;
        }
        locate_errors_by_lane<T, Runs>(bdd_, known, lookahead, logs, errors);

        ByteVec corrects_one[kGroup];
        repeated<kGroup>([&](auto i) BMPGMDD_INLINE_LAMBDA { corrects_one[i] = bytes(0); });
        for (size_t bit = 0; bit < free_count_; ++bit) {
            repeated<kGroup * T>([&](auto i) BMPGMDD_INLINE_LAMBDA {
                corrects_one[i / T] =
                    hn::Or(corrects_one[i / T],
                           ones_if_equal(errors[i / T].positions[i % T], free_bits_[bit]));
            });
        }
        repeated<kGroup>([&](auto i) BMPGMDD_INLINE_LAMBDA {
            errors[i].fails =
                hn::Or(errors[i].fails, hn::AndNot(errors[i].has_none, corrects_one[i]));
        });
        for (size_t i = size_t{1} << free_count_; i < kGroup; ++i) {
            errors[i].fails = bytes(0xFF);
        }
    }

private:
    const LaneBdd& bdd_;
    const ByteVec* free_bits_;
    size_t free_count_;
    Element latest_[T];
    Element changes_[T][kMaxTestBits];
};
