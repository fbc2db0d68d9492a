// The arithmetic of a LaneBdd's field has two implementations with identical results. In both,
// `which` is 0 for S1 and 1 for S3, and the logarithm of zero is LaneBdd::kZero.

HWY_INLINE ByteVec is_log_of_zero(ByteVec log) { return ones_if_equal(log, bytes(LaneBdd::kZero)); }

// The logarithms of the two roots. The second logarithm is kZero for a single error.
struct Roots {
    ByteVec logs[2];
    ByteVec are_missing; // a flag
};

// Arithmetic on logarithms, modulo the order of a field whose tables have `Runs` runs of 16
// entries.
template <size_t Runs> class Exponents {
public:
    HWY_INLINE explicit Exponents(const LaneBdd& bdd)
        : order_(Runs == 16 ? 255 : (1 << bdd.m) - 1) {}

    HWY_INLINE ByteVec order() const { return bytes(order_); }

    // One of the two operands may equal the order.
    HWY_INLINE ByteVec plus(ByteVec a, ByteVec b) const {
        const auto sum = hn::Add(a, b);
        return Runs == 16 ? hn::Sub(sum, ones_if_equal(hn::SaturatedAdd(a, b), order()))
                          : hn::Min(sum, hn::Sub(sum, order()));
    }

    // Doubling modulo 255 is a rotation by one bit.
    HWY_INLINE ByteVec thrice(ByteVec a) const {
        return plus(a, Runs == 16 ? hn::Sub(hn::Add(a, a),
                                            ones_if_greater(as_signed(bytes(0)), as_signed(a)))
                                  : plus(a, a));
    }

    // Returns log(S3 / S1^3), provided that neither syndrome is zero.
    HWY_INLINE ByteVec ratio(ByteVec log_s1, ByteVec log_s3) const {
        return plus(log_s3, hn::Xor(thrice(log_s1), order()));
    }

private:
    int order_;
};

template <size_t Runs> class FieldByTables : public Exponents<Runs> {
public:
    struct Element {
        HWY_INLINE void add(const Element& other) { byte = hn::Xor(byte, other.byte); }
        HWY_INLINE Element where(ByteVec flags) const { return {hn::And(byte, flags)}; }

        ByteVec byte;
    };

    HWY_INLINE explicit FieldByTables(const LaneBdd& bdd) : Exponents<Runs>(bdd), bdd_(bdd) {}

    static HWY_INLINE Element element(ByteVec byte) { return {byte}; }

    HWY_INLINE Element of_position(size_t which, ByteVec position) const {
        return {look_up<Runs>(bdd_.by_position[which], position)};
    }

    HWY_INLINE ByteVec log(const Element& x) const { return look_up<Runs>(bdd_.logs, x.byte); }

    // The roots are found in two steps, which the caller runs in separate loops.
    HWY_INLINE ByteVec begin_roots(ByteVec log_s1, ByteVec log_s3) const {
        return hn::And(hn::Or(this->ratio(log_s1, log_s3), is_log_of_zero(log_s3)), this->order());
    }

    HWY_INLINE Roots end_roots(ByteVec ratio) const {
        const auto first = look_up<Runs>(bdd_.root_logs[0], ratio);
        return {{first, look_up<Runs>(bdd_.root_logs[1], ratio)}, is_log_of_zero(first)};
    }

private:
    const LaneBdd& bdd_;
};

class FieldBySubfield : public Exponents<16> {
public:
    struct Element {
        HWY_INLINE void add(const Element& other) {
            low = hn::Xor(low, other.low);
            high = hn::Xor(high, other.high);
        }
        HWY_INLINE Element where(ByteVec flags) const {
            return {hn::And(low, flags), hn::And(high, flags)};
        }

        ByteVec low;
        ByteVec high;
    };

    HWY_INLINE explicit FieldBySubfield(const LaneBdd& bdd)
        : Exponents<16>(bdd), tables_(bdd.subfield), cyclic_length_(bdd.cyclic_length) {}

    static HWY_INLINE Element element(ByteVec byte) {
        return {hn::And(byte, bytes(15)), hn::ShiftRight<4>(byte)};
    }

    HWY_INLINE Element of_position(size_t which, ByteVec position) const {
        return power(which == 0 ? position : thrice(position),
                     ones_if_equal(position, bytes(cyclic_length_)));
    }

    HWY_INLINE ByteVec log(const Element& x) const {
        const auto quotient = reduced(hn::Add(look_up(tables_.log_of_high, x.high),
                                              look_up(tables_.log_of_inverse_low, x.low)));
        const auto has_low = ones_if_greater(as_signed(x.low), as_signed(bytes(0)));
        return hn::Or(plus(look_up(tables_.log_of_first_factor, x.low),
                           look_up(tables_.log_of_second_factor, quotient)),
                      look_up(tables_.log_where_low_is_zero, hn::Or(x.high, has_low)));
    }

    HWY_INLINE ByteVec begin_roots(ByteVec log_s1, ByteVec log_s3) const {
        const Element x = power(ratio(log_s1, log_s3), is_log_of_zero(log_s3));
        return hn::Xor(look_up(tables_.root_terms[0], x.low),
                       look_up(tables_.root_terms[1], x.high));
    }

    HWY_INLINE Roots end_roots(ByteVec even_root) const {
        const Element even = element(even_root);
        const Element odd{hn::Or(even.low, bytes(1)), even.high};
        return {{log(odd), log(even)}, ones_if_equal(even.low, odd.low)};
    }

private:
    // Reduces a sum modulo the subfield's order. A negative number stays negative.
    static HWY_INLINE ByteVec reduced(ByteVec sum) {
        return hn::Min(sum, hn::Sub(sum, bytes(Subfield::kOrder)));
    }

    // Returns beta^exponent. With the exponent's nibbles h and l, 16 h + l equals 17 h + (l - h),
    // or else 17 (h - 1) + (l - h + 17).
    HWY_INLINE Element power(ByteVec exponent, ByteVec is_zero) const {
        const Element digits = element(exponent);
        const auto difference = hn::Sub(digits.low, digits.high);
        const auto borrows = ones_if_greater(as_signed(bytes(-1)), as_signed(difference));
        const auto q = hn::Add(digits.high, borrows);
        const auto s = hn::Add(difference, hn::And(borrows, bytes(Subfield::kStep)));
        const auto nibble = [&](size_t i) BMPGMDD_INLINE_LAMBDA {
            return look_up(
                tables_.nibbles[i],
                hn::Or(reduced(hn::Add(look_up(tables_.nibble_logs[i], s), q)), is_zero));
        };
        return {nibble(0), nibble(1)};
    }

    const Subfield& tables_;
    int cyclic_length_;
};

// VBMI can look up a table of 256 bytes directly. The emulated target uses the same implementation,
// so that the tests cover it on any processor.
constexpr bool kPrefersTables = HWY_TARGET == HWY_AVX3_DL || HWY_TARGET == HWY_EMU128;
template <size_t Runs>
using LaneField =
    std::conditional_t<Runs == 16 && !kPrefersTables, FieldBySubfield, FieldByTables<Runs>>;

// Calls body(runs), where `runs` is the number of 16-entry runs in a table that is indexed by the
// field's elements or by positions.
template <class Body> HWY_INLINE auto with_runs_of(const LaneBdd& bdd, Body body) {
    return bdd.m <= 6   ? body(std::integral_constant<size_t, 4>())
           : bdd.m == 7 ? body(std::integral_constant<size_t, 8>())
                        : body(std::integral_constant<size_t, 16>());
}

// Returns S1 or S3, given the two lowest bytes of a syndrome.
template <size_t Runs>
HWY_INLINE auto from_syndrome(const LaneBdd& bdd, size_t which, ByteVec lowest, ByteVec next) {
    return LaneField<Runs>::element(hn::Xor(mapped(bdd.from_syndrome[which][0], lowest),
                                            mapped(bdd.from_syndrome[which][1], next)));
}
