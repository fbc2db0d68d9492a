// Chien's search, with a position in each lane.

template <class D>
HWY_INLINE hn::Vec<D> sum_of_runs(D d, const uint8_t* at, const uint32_t* offsets, size_t terms) {
    auto sum = hn::Zero(d);
    for (size_t term = 0; term < terms; ++term) {
        sum = hn::Xor(sum, hn::LoadU(d, at + offsets[term]));
    }
    return sum;
}

size_t roots(const uint8_t* low, const uint8_t* high, const uint32_t* offsets, size_t terms,
             size_t length, uint16_t* positions) {
    using D = Full<uint8_t>;
    constexpr size_t kMaxWords = 16;
    const D d;
    uint64_t words[kMaxWords] = {};
    size_t count = 0;
    for (size_t at = 0; at < length; at += kLanes<D>) {
        auto rest = hn::Xor(sum_of_runs(d, low + at, offsets, terms), hn::Set(d, 1));
        if (high != nullptr) {
            rest = hn::Or(rest, sum_of_runs(d, high + at, offsets, terms));
        }
        uint64_t found = bits_of(d, hn::Eq(rest, hn::Zero(d)));
        if (length - at < kLanes<D>) {
            found &= (uint64_t{1} << (length - at)) - 1;
        }
        words[at / 64] |= found << at % 64;
        count += hwy::PopCount(found);
    }
    // Most incorrect polynomials have too few roots, and their positions are then not needed.
    if (count == terms) {
        for (size_t word = 0; 64 * word < length; ++word) {
            for (uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
                *positions++ =
                    static_cast<uint16_t>(64 * word + hwy::Num0BitsBelowLS1Bit_Nonzero64(bits));
            }
        }
    }
    return count;
}
