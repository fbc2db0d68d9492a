// Turbo product decoding in three dimensions. Each component receives input about a bit from two
// other components. The components therefore exchange *messages*, which are their weighted
// extrinsic values, rather than sums with the channel's LLR. Messages and soft values are in steps,
// and are positive if they support the channel's decision.

// Rounds to the nearest step, and rounds ties up.
HWY_INLINE ShortVec weighted(ShortVec extrinsic, int sixteenths) {
    const ShortTag d;
    const auto product = hn::Mul(extrinsic, hn::Set(d, static_cast<int16_t>(sixteenths)));
    return hn::Min(hn::ShiftRight<4>(hn::Add(product, hn::Set(d, 8))), hn::Set(d, kMaxMessage));
}

// Does the same for bytes. The low bytes of the words are the even lanes.
HWY_INLINE SignedVec weighted(SignedVec extrinsic, int sixteenths) {
    const auto pairs = hn::BitCast(ShortTag(), extrinsic);
    const auto even = weighted(hn::ShiftRight<8>(hn::ShiftLeft<8>(pairs)), sixteenths);
    const auto odd = weighted(hn::ShiftRight<8>(pairs), sixteenths);
    return as_signed(hn::OddEven(as_bytes(hn::ShiftLeft<8>(odd)), as_bytes(even)));
}

HWY_INLINE SignedVec negated_if(SignedVec flags, SignedVec values) {
    return hn::Sub(hn::Xor(values, flags), flags);
}

void messages_of_search(Search& search, Margins& margins, int sixteenths, Rows soft) {
    find_margins(search, margins);
    for (size_t first = 0; first < search.count; first += kLanes<ByteTag>) {
        const auto beta = as_signed(low_bytes(first, [&](size_t lane) BMPGMDD_INLINE_LAMBDA {
            return hn::Min(beta_at(search, lane), hn::Set(ShortTag(), INT8_MAX));
        }));
        for (size_t position = 0, length = search.length; position < length; ++position) {
            uint8_t* const flagged = margins.by_position[position] + first;
            uint8_t* const value = soft[position] + first;
            const auto input = as_signed(load(value));
            const auto margin = hn::And(load(flagged), bytes(Margins::kNoCompetitor));
            const auto differs = hn::BroadcastSignBit(hn::Xor(input, as_signed(load(flagged))));
            const auto extrinsic =
                select(as_signed(ones_if_equal(margin, bytes(Margins::kNoCompetitor))), beta,
                       hn::SaturatedSub(as_signed(margin), negated_if(differs, input)));
            store(as_bytes(negated_if(differs, weighted(extrinsic, sixteenths))), value);
            store(bytes(Margins::kNoCompetitor), flagged);
        }
    }
}

// This is the min-sum rule: a bit's extrinsic value has the minimum magnitude of the other bits.
void messages_of_parity_checks(const uint8_t* is_odd, int sixteenths, Rows soft) {
    for (size_t first = 0; first < soft.length; first += kLanes<ByteTag>) {
        auto signs = hn::Neg(as_signed(hn::LoadU(ByteTag(), is_odd + first)));
        auto weakest = hn::Set(SignedTag(), INT8_MAX);
        auto second = weakest;
        for (size_t position = 0; position < soft.count; ++position) {
            const auto input = as_signed(load(soft[position] + first));
            signs = hn::Xor(signs, input);
            second = hn::Min(second, hn::Max(weakest, hn::Abs(input)));
            weakest = hn::Min(weakest, hn::Abs(input));
        }
        const auto to_weakest = weighted(second, sixteenths);
        const auto to_others = weighted(weakest, sixteenths);
        for (size_t position = 0; position < soft.count; ++position) {
            const auto input = as_signed(load(soft[position] + first));
            const auto size = select(ones_if_equal(hn::Abs(input), weakest), to_weakest, to_others);
            store(as_bytes(negated_if(hn::BroadcastSignBit(hn::Xor(signs, input)), size)),
                  soft[position] + first);
        }
    }
}

HWY_INLINE SignedVec load_signed(const uint8_t* lanes) {
    return as_signed(hn::LoadU(ByteTag(), lanes));
}

void add_messages(const uint8_t* channel, const uint8_t* one, const uint8_t* other, size_t count,
                  uint8_t* soft) {
    const SignedTag d;
    for (size_t at = 0; at < count; at += kLanes<ByteTag>) {
        const auto sum = hn::SaturatedAdd(as_signed(magnitudes(channel + at)),
                                          hn::Add(load_signed(one + at), load_signed(other + at)));
        hn::StoreU(as_bytes(hn::Clamp(sum, hn::Set(d, -kMaxSoftValue), hn::Set(d, kMaxSoftValue))),
                   ByteTag(), soft + at);
    }
}

void decide_by_messages(const uint8_t* channel, const uint8_t* soft, const uint8_t* own,
                        size_t count, uint8_t* cells) {
    for (size_t at = 0; at < count; at += kLanes<ByteTag>) {
        const auto differs =
            hn::BroadcastSignBit(hn::Add(load_signed(soft + at), load_signed(own + at)));
        hn::StoreU(as_bytes(hn::Xor(load_signed(channel + at), differs)), ByteTag(), cells + at);
    }
}
