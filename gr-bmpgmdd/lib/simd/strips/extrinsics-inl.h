// The soft output of turbo product decoding. A competing codeword of a bit is a candidate that
// differs from the best candidate in that bit. The bit's extrinsic value W is the margin of its
// best competing codeword, minus the bit's input. If there is no competing codeword, W is beta. W
// and the input are both positive if they support the decision.

HWY_INLINE ByteVec flips_test_bit(const Search& search, int rank, size_t first) {
    return low_bytes(first, [&](size_t lane) BMPGMDD_INLINE_LAMBDA {
        const auto bit = words(1 << rank);
        return ones_if_equal(hn::And(load(search.best_tests + lane), bit), bit);
    });
}

// Replaces each candidate's metric by its margin.
HWY_INLINE void subtract_best(const Search& search, size_t first) {
    const auto best = load(search.best + first);
    Candidates* candidate = search.candidates;
    for (size_t left = search.patterns(); left > 0; --left, ++candidate) {
        store(margin_of(load(candidate->metric + first), best), candidate->metric + first);
    }
}

HWY_INLINE ByteVec margin_of_test_bit(const Search& search, int rank, ByteVec is_flipped,
                                      size_t first) {
    const Candidates* const candidates = search.candidates;
    const size_t patterns = search.patterns();
    auto least = bytes(Margins::kNoCompetitor);
    if (rank < search.first_free_bit()) {
        for (size_t i = 0; i < patterns; ++i) {
            const auto agrees =
                ones_if_equal(load(candidates[i].flips_weakest + first), is_flipped);
            least = hn::Min(least, hn::Or(load(candidates[i].metric + first), agrees));
        }
        return least;
    }
    // The loop visits each pattern that leaves the bit unchanged, and the same pattern with the bit
    // flipped.
    const size_t bit = size_t{1} << (rank - search.first_free_bit());
    auto least_flipping = least;
    for (size_t i = 0; i < patterns; i = (i + bit + 1) & ~bit) {
        least = hn::Min(least, load(candidates[i].metric + first));
        least_flipping = hn::Min(least_flipping, load(candidates[i + bit].metric + first));
    }
    return select(is_flipped, least, least_flipping);
}

HWY_INLINE ByteVec margin_of_best_error(const Search& search, int slot, size_t first) {
    const Offset* const best = search.flips[search.test_bits + slot];
    const PerLane<Offset>* errors = search.errors;
    const Candidates* candidate = search.candidates;
    const int t = search.t;
    auto least = bytes(Margins::kNoCompetitor);
    for (size_t left = search.patterns(); left > 0; --left, ++candidate, errors += t) {
        const auto agrees = low_bytes(first, [&](size_t lane) BMPGMDD_INLINE_LAMBDA {
            auto shares = ones_if_equal(load(errors[0] + lane), load(best + lane));
            for (int other = 1; other < t; ++other) {
                shares =
                    hn::Or(shares, ones_if_equal(load(errors[other] + lane), load(best + lane)));
            }
            return shares;
        });
        least = hn::Min(least, hn::Or(load(candidate->metric + first), agrees));
    }
    return least;
}

// Each candidate competes at the errors that BDD found for it.
HWY_INLINE void note_margins_of_errors(const Search& search, uint8_t* margins) {
    const size_t lanes = search.lanes();
    const int t = search.t;
    const PerLane<Offset>* errors = search.errors;
    const Candidates* candidate = search.candidates;
    for (size_t left = search.patterns(); left > 0; --left, ++candidate) {
        for (int slot = 0; slot < t; ++slot, ++errors) {
            for_offsets(*errors, lanes, [=](size_t offset, size_t lane) BMPGMDD_INLINE_LAMBDA {
                margins[offset] = std::min<unsigned>(margins[offset], candidate->metric[lane]);
            });
        }
    }
}

// Lists the margins of the test bits and of the best candidate's errors.
HWY_INLINE void find_margins_of_flips(const Search& search, size_t first,
                                      PerLane<uint8_t>* of_flips) {
    const auto flag = bytes(Margins::kFlipped);
    for (int rank = 0; rank < search.test_bits; ++rank) {
        const auto is_flipped = flips_test_bit(search, rank, first);
        store(hn::OrAnd(margin_of_test_bit(search, rank, is_flipped, first), is_flipped, flag),
              of_flips[rank] + first);
    }
    for (int slot = 0; slot < search.t; ++slot) {
        store(hn::Or(margin_of_best_error(search, slot, first), flag),
              of_flips[search.test_bits + slot] + first);
    }
}

HWY_INLINE void find_margins(const Search& search, Margins& margins) {
    alignas(kBlock) PerLane<uint8_t> of_flips[std::size(search.flips)];
    for (size_t first = 0; first < search.count; first += kLanes<ByteTag>) {
        if (search.is_by_position) {
            find_margins_by_position(search, first, margins, of_flips);
        } else {
            subtract_best(search, first);
            find_margins_of_flips(search, first, of_flips);
        }
    }
    uint8_t* const by_offset = margins.by_position[0];
    if (!search.is_by_position) {
        note_margins_of_errors(search, by_offset);
    }
    const size_t lanes = search.lanes();
    for (int i = 0, test_bits = search.test_bits, end = test_bits + search.t; i < end; ++i) {
        for_offsets(i < test_bits ? search.tested[i] : search.flips[i], lanes,
                    [&](size_t offset, size_t lane)
                        BMPGMDD_INLINE_LAMBDA { by_offset[offset] = of_flips[i][lane]; });
    }
}

// L + W / 2 is rounded to the nearest step. |L| is already rounded up by half a step, so
// (W - tie) / 2, or its complement, is added to |L|. Ties are rounded against the decision, which
// slightly lowers the error rate. A single parity check is the exception, since its W is exact.
HWY_INLINE int tie_of(const Search& search) { return search.t == 0 ? 0 : 1; }

using ShortTag = hn::RebindToSigned<WordTag>;
using ShortVec = hn::Vec<ShortTag>;

// As an LLR, beta is 3 + 5/8 * (the sum of the test bits' reliabilities - the best metric), limited
// to the range from 3/4 to 32. It is 1/4 if there is no candidate. A single parity check needs no
// estimate, because flipping any other bit also toggles the weakest bit.
HWY_INLINE ShortVec beta_at(const Search& search, size_t lane) {
    const ShortTag d;
    const auto of = [=](const uint8_t* lanes)
                        BMPGMDD_INLINE_LAMBDA { return hn::BitCast(d, promoted(lanes + lane)); };
    const auto best = of(search.best);
    const auto failed = hn::Eq(best, hn::Set(d, kNoCandidate));
    if (search.t == 0) {
        const auto weakest = of(search.test_reliabilities[0]);
        const auto flipped =
            hn::TestBit(hn::BitCast(d, load(search.best_tests + lane)), hn::Set(d, 1));
        return hn::IfThenZeroElse(failed, hn::IfThenElse(flipped, hn::Neg(weakest), weakest));
    }
    auto left = hn::Neg(best);
    for (int rank = 0; rank < search.test_bits; ++rank) {
        left = hn::Add(left, of(search.test_reliabilities[rank]));
    }
    const auto share = hn::ShiftRight<3>(hn::Add(hn::Mul(left, hn::Set(d, 5)), hn::Set(d, 4)));
    const auto beta = hn::Add(share, hn::Set(d, 3 * cell::kStepsPerLlr));
    return hn::IfThenElse(failed, hn::Set(d, 1),
                          hn::Clamp(beta, hn::Set(d, 3), hn::Set(d, 32 * cell::kStepsPerLlr)));
}

// Returns (beta - tie) / 2.
HWY_INLINE SignedVec half_beta(const Search& search, size_t first) {
    const auto tie = hn::Set(ShortTag(), static_cast<int16_t>(tie_of(search)));
    return as_signed(low_bytes(first, [&](size_t lane) BMPGMDD_INLINE_LAMBDA {
        return hn::ShiftRight<1>(hn::Sub(beta_at(search, lane), tie));
    }));
}

HWY_INLINE SignedVec reinforced(const uint8_t* cells, SignedVec soft, ByteVec flagged_margin,
                                SignedVec half_beta, int tie) {
    const SignedTag d;
    const auto margin = hn::And(flagged_margin, bytes(Margins::kNoCompetitor));
    const auto differs = hn::BroadcastSignBit(hn::Xor(soft, as_signed(flagged_margin)));
    const auto towards_decision = hn::Sub(hn::Xor(soft, differs), differs);
    const auto raised =
        hn::AverageRound(margin, hn::Sub(bytes(65 - tie), as_bytes(towards_decision)));
    const auto half = select(as_signed(ones_if_equal(margin, bytes(Margins::kNoCompetitor))),
                             half_beta, hn::Sub(as_signed(raised), hn::Set(d, 33)));
    const auto towards_channel = hn::Xor(half, differs);
    const auto magnitude = as_signed(magnitudes(cells));
    return hn::Clamp(hn::SaturatedAdd(magnitude, towards_channel), hn::Set(d, -kMaxSoftValue),
                     hn::Set(d, kMaxSoftValue));
}

void reinforce(Search& search, Margins& margins, Rows channel, Rows soft) {
    find_margins(search, margins);
    for (size_t first = 0; first < search.count; first += kLanes<ByteTag>) {
        const int tie = tie_of(search);
        const auto otherwise = half_beta(search, first);
#pragma GCC unroll 2
        for (size_t position = 0, length = search.length; position < length; ++position) {
            uint8_t* const margin = margins.by_position[position] + first;
            uint8_t* const value = soft[position] + first;
            store(as_bytes(reinforced(channel[position] + first, as_signed(load(value)),
                                      load(margin), otherwise, tie)),
                  value);
            store(bytes(Margins::kNoCompetitor), margin);
        }
    }
}

void start_soft_values(const Matrix& channel, Matrix& soft) {
    const uint8_t* const cells = channel[0];
    uint8_t* const values = soft[0];
#pragma GCC unroll 4
    for (size_t at = 0, end = soft.rows() * soft.stride(); at < end; at += kLanes<ByteTag>) {
        store(magnitudes(cells + at), values + at);
    }
}
