// The soft output of turbo product decoding.

// A competing codeword of a bit is a candidate that differs there from the best. This lists the
// extrinsic values that they give, for some lanes.
template <int T> class CompetitorSearch {
public:
    HWY_INLINE CompetitorSearch(const Search& search, size_t first, size_t stride, Extrinsic* end)
        : lanes_(search, first), best_(hn::LoadU(ListTag(), search.best + first)),
          rows_(
              hn::Mul(lanes_.batch.components(), hn::Set(ListTag(), static_cast<int32_t>(stride)))),
          end_(end) {
        for (int slot = 0; slot < lanes_.t; ++slot) {
            best_errors_[slot] = hn::LoadU(
                ListTag(), reinterpret_cast<const int32_t*>(search.best_errors[slot] + first));
        }
    }

    HWY_INLINE Extrinsic* list() {
        for (int rank = 0; rank < lanes_.test_bits; ++rank) {
            list_test_bit(rank);
        }
        list_errors();
        return end_;
    }

private:
    HWY_INLINE void list_test_bit(int rank) {
        const ListTag d;
        const auto bit = hn::Set(d, 1 << rank);
        const auto decided = hn::And(best_, bit);
        auto competitor = hn::Set(d, kNoCandidate);
#pragma GCC unroll 4
        for (size_t pattern = 0; pattern < lanes_.patterns; ++pattern) {
            const auto candidate = lanes_.candidate(pattern);
            const auto agrees = hn::Eq(hn::And(candidate, bit), decided);
            competitor =
                hn::Min(competitor,
                        hn::Add(candidate, hn::IfThenElseZero(agrees, hn::Set(d, kNoCandidate))));
        }
        const auto bit_metric = bit_metrics_of(lanes_.test_bit(rank));
        append(positions_of(lanes_.test_bit(rank)), competitor,
               hn::IfThenElse(hn::Eq(decided, bit), bit_metric, hn::Neg(bit_metric)),
               is_candidate(competitor));
    }

    // A candidate competes at its own errors that the best lacks, and at those of the best that it
    // lacks.
    HWY_INLINE void list_errors() {
        const ListTag d;
        ListVec competitors[kMaxRanks / 2];
        std::fill_n(competitors, lanes_.t, hn::Set(d, kNoCandidate));
        for (size_t pattern = 0; pattern < lanes_.patterns; ++pattern) {
            const auto candidate = lanes_.candidate(pattern);
            ListVec offered[kMaxRanks / 2];
            std::fill_n(offered, lanes_.t, candidate);
#pragma GCC unroll 2
            for (int slot = 0; slot < lanes_.t; ++slot) {
                const auto position = lanes_.error(pattern, slot);
                const auto bit_metric = lanes_.bit_metric(pattern, slot);
                auto competes = hn::And(is_candidate(candidate), is_odd(bit_metric));
#pragma GCC unroll 2
                for (int other = 0; other < lanes_.t; ++other) {
                    const auto shared = hn::Eq(position, positions_of(best_errors_[other]));
                    competes = hn::AndNot(shared, competes);
                    offered[other] =
                        hn::IfThenElse(shared, hn::Set(d, kNoCandidate), offered[other]);
                }
                append(position, candidate, hn::Neg(bit_metric), competes);
            }
#pragma GCC unroll 2
            for (int slot = 0; slot < lanes_.t; ++slot) {
                competitors[slot] = hn::Min(competitors[slot], offered[slot]);
            }
        }
#pragma GCC unroll 2
        for (int slot = 0; slot < lanes_.t; ++slot) {
            const auto bit_metric = bit_metrics_of(best_errors_[slot]);
            append(positions_of(best_errors_[slot]), competitors[slot], bit_metric,
                   hn::And(is_candidate(competitors[slot]), is_odd(bit_metric)));
        }
    }

    static HWY_INLINE hn::Mask<ListTag> is_candidate(ListVec lanes) {
        return hn::Lt(lanes, hn::Set(ListTag(), kNoCandidate));
    }

    // `against` is the input, counted against the decision.
    HWY_INLINE void append(ListVec positions, ListVec competitor, ListVec against,
                           hn::Mask<ListTag> chosen) {
        const ListTag d;
        const auto offset =
            hn::Sub(hn::Set(d, 4 * kNoExtrinsic + 2), hn::ShiftRight<kMaxTestBits>(best_));
        const auto byte = hn::ShiftRight<2>(
            hn::Add(hn::Add(hn::ShiftRight<kMaxTestBits>(competitor), against), offset));
        lanes_.batch.append(hn::Or(hn::ShiftLeft<8>(hn::Add(rows_, positions)),
                                   hn::Min(byte, hn::Set(d, kNoCompetitor - 1))),
                            chosen, end_);
    }

    const SearchLanes<T> lanes_;
    const ListVec best_;
    const ListVec rows_;
    ListVec best_errors_[kMaxRanks / 2];
    Extrinsic* end_;
};

template <int T>
size_t list_extrinsics_with(const Search& search, size_t stride, Extrinsic* listed) {
    Extrinsic* end = listed;
    for (size_t first = 0; first < search.count; first += kLanes<ListTag>) {
        end = CompetitorSearch<T>(search, first, stride, end).list();
    }
    return end - listed;
}

size_t list_extrinsics(const Search& search, size_t stride, Extrinsic* listed) {
    const auto list = search.t == 1   ? list_extrinsics_with<1>
                      : search.t == 2 ? list_extrinsics_with<2>
                                      : list_extrinsics_with<0>;
    return list(search, stride, listed);
}

void reinforce(const Matrix& channel, const Matrix& extrinsics, const uint8_t* defaults,
               Matrix& cells) {
    using D = Full<uint8_t>;
    const D d;
    const auto one = hn::Set(d, 1);
    const size_t length = padded(cells.columns(), kLanes<D>);
    for (size_t row = 0; row < cells.rows(); ++row) {
        const uint8_t* const received_row = channel[row];
        const uint8_t* const extrinsic_row = extrinsics[row];
        uint8_t* const cell_row = cells[row];
        const auto otherwise = hn::Set(d, defaults[row]);
        for (size_t at = 0; at < length; at += kLanes<D>) {
            const auto decision = hn::And(hn::Load(d, cell_row + at), one);
            const auto received = hn::Load(d, received_row + at);
            const auto flipped = hn::VecFromMask(d, hn::TestBit(hn::Xor(received, decision), one));
            const auto competed = hn::Load(d, extrinsic_row + at);
            const auto extrinsic =
                hn::IfThenElse(hn::Eq(competed, hn::Set(d, kNoCompetitor)), otherwise, competed);
            // Both terms count steps towards the decision from 64, so the sum does from 128.
            const auto sum =
                hn::SaturatedAdd(hn::ShiftRight<1>(hn::Xor(received, flipped)), extrinsic);
            const auto steps = hn::Min(hn::SaturatedSub(sum, hn::Set(d, 64)), hn::Set(d, 127));
            // Where bit 7 is clear the decision lost, and the complement is the cell.
            const auto cell = hn::Or(hn::Add(steps, steps), decision);
            const auto lost = hn::Eq(hn::And(cell, hn::Set(d, 0x80)), hn::Zero(d));
            hn::Store(hn::Xor(cell, hn::VecFromMask(d, lost)), d, cell_row + at);
        }
        // Under a negative default, the padding would come to rank among the weakest bits.
        if (const size_t used = cells.columns() % kLanes<D>; used != 0) {
            uint8_t* const last = cell_row + length - kLanes<D>;
            hn::Store(
                hn::IfThenElse(hn::FirstN(d, used), hn::Load(d, last), hn::Set(d, cell::kPadding)),
                d, last);
        }
    }
}
