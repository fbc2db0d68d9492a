#include "codes/bdd.h"

#include "simd/kernels.h"

#include <array>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

using Pair = std::array<uint16_t, 2>;

// For t = 1, and t = 2 in small fields: every answer is written down.
class TableBdd : public Bdd {
public:
    static constexpr int kMaxSyndromeBits = 17;

    explicit TableBdd(const Bch& code)
        : answers_(size_t{1} << code.syndrome_bits(), {kFailure, kFailure}) {
        const std::vector<Syndrome> single = code.error_syndromes();
        answers_[0] = {kNoError, kNoError};
        for (uint16_t a = 0; a < code.n(); ++a) {
            answers_[single[a]] = {a, kNoError};
            for (uint16_t b = 0; code.t() == 2 && b < a; ++b) {
                answers_[single[a] ^ single[b]] = {b, a};
            }
        }
    }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        const Pair* answers = answers_.data();
#pragma GCC unroll 4
        for (size_t i = 0; i < count; ++i) {
            std::memcpy(errors + 2 * i, answers + syndromes[i], sizeof(Pair));
        }
    }

private:
    std::vector<Pair> answers_;
};

// For t = 2 in large fields. The locators are S1 * y for the two roots of y^2 + y = S3 / S1^3 + 1,
// so logarithms make it three look-ups in a row. Each special case has a range of its own in the
// tables, and none needs a branch.
class QuadraticBdd : public Bdd {
public:
    explicit QuadraticBdd(const Bch& code)
        : m_(code.field().m()), order_(code.field().order()), by_s1_(order_ + 1),
          by_s3_(size_t{1} << (code.syndrome_bits() - m_)),
          roots_(2 * parity_offset(), {offset(kFails), offset(kFails)}),
          positions_(offset(kParityBit) + order_, kPoison) {
        fill_logarithms(code.field());
        fill_roots(code);
        for (int position = 0; position < code.cyclic_length(); ++position) {
            const int log = code.cyclic_length() - 1 - position;
            positions_[log] = positions_[log + order_] = position;
        }
        std::fill_n(&positions_[offset(kNothing)], order_, kNoError);
        if (code.kind() == Bch::Kind::kExtended) {
            std::fill_n(&positions_[offset(kParityBit)], order_, code.n() - 1);
        }
    }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        const Pair* by_s1 = by_s1_.data();
        const uint16_t* by_s3 = by_s3_.data();
        const Pair* roots = roots_.data();
        const uint32_t* positions = positions_.data();
        const int m = m_;
        const size_t order = order_;
#pragma GCC unroll 2
        for (size_t i = 0; i < count; ++i) {
            const auto& [log, inverse_cube] = by_s1[syndromes[i] & order];
            const Pair& root = roots[size_t{inverse_cube} + by_s3[syndromes[i] >> m]];
            const uint32_t* scaled = positions + log;
            const uint32_t second = scaled[root[1]];
            const uint32_t answer = std::min<uint32_t>(
                scaled[root[0]] | second << 16 | second >> 16, kFailure << 16 | kFailure);
            std::memcpy(errors + 2 * i, &answer, sizeof answer);
        }
    }

private:
    // Ranges, each as long as the field's order. Those before them hold sums of two logarithms.
    enum RootRange { kNoS3 = 2, kNoS1, kNeither = kNoS1 + kNoS3 };
    enum PositionRange { kFails = 2, kNothing, kParityBit };

    // Spoils the other position too.
    static constexpr uint32_t kPoison = UINT32_MAX;

    uint16_t offset(int range) const { return range * order_; }
    uint16_t parity_offset() const { return offset(kNeither) + 1; }

    void fill_logarithms(const GaloisField& field) {
        by_s1_[0] = {0, offset(kNoS1)};
        by_s3_[0] = offset(kNoS3);
        for (int log = 0; log < order_; ++log) {
            by_s1_[field.power(log)] = {static_cast<uint16_t>(log),
                                        static_cast<uint16_t>(3 * (order_ - log) % order_)};
            by_s3_[field.power(log)] = log;
        }
        for (size_t i = order_ + 1; i < by_s3_.size(); ++i) {
            by_s3_[i] = by_s3_[i & order_] + parity_offset();
        }
    }

    void fill_roots(const Bch& code) {
        const GaloisField& field = code.field();
        const auto set = [&](unsigned ratio, bool odd, Pair roots) {
            Pair* first = &roots_[by_s3_[ratio] + (odd ? parity_offset() : 0)];
            if (ratio == 0) {
                std::fill_n(first, order_, roots);
            } else {
                first[0] = first[order_] = roots;
            }
        };
        for (unsigned y = 2; y <= static_cast<unsigned>(order_); y += 2) {
            set(field.multiply(y, y) ^ y ^ 1, false, {by_s3_[y], by_s3_[y ^ 1]});
        }
        // A single error. If the parity is even all the same, its bit is wrong too.
        set(1, false, {0, offset(code.checks_parity() ? kParityBit : kNothing)});
        set(1, true, {0, offset(kNothing)});
        roots_[offset(kNeither)] = {offset(kNothing), offset(kNothing)};
        roots_[offset(kNeither) + parity_offset()] = {offset(kParityBit), offset(kNothing)};
    }

    int m_;
    int order_;
    std::vector<Pair> by_s1_;         // the logarithms of S1 and of 1 / S1^3
    std::vector<uint16_t> by_s3_;     // by S3 and the parity: its logarithm
    std::vector<Pair> roots_;         // by the sum of those two: the logarithms of the roots
    std::vector<uint32_t> positions_; // by the logarithm of a locator
};

// For t of 3 and more: Berlekamp's algorithm, then Chien's search.
class BerlekampBdd : public Bdd {
public:
    explicit BerlekampBdd(const Bch& code) : kernels_(simd::kernels()), code_(code) {
        // At successive positions, term i of the locator polynomial takes every i-th power of
        // alpha. All those runs are laid out once, so the search only loads and adds them.
        const GaloisField& field = code.field();
        const int length = static_cast<int>(simd::padded(code.cyclic_length()));
        low_.resize(length);
        high_.resize(length);
        for (int i = 1; i <= code.t(); ++i) {
            run_starts_[i].resize(field.order() + 1);
            const int cycles = std::gcd(i, field.order());
            for (int cycle = 0; cycle < cycles; ++cycle) {
                for (int step = 0; step < field.order() / cycles + length; ++step) {
                    const int exponent = cycle + i * step;
                    if (step < field.order() / cycles) {
                        run_starts_[i][field.power(exponent + i * (code.cyclic_length() - 1))] =
                            low_.size();
                    }
                    low_.push_back(field.power(exponent));
                    high_.push_back(field.power(exponent) >> 8);
                }
            }
        }
    }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        for (size_t i = 0; i < count; ++i, errors += code_.t()) {
            std::fill_n(errors, code_.t(), kNoError);
            if (!solve(syndromes[i], errors)) {
                std::fill_n(errors, code_.t(), kFailure);
            }
        }
    }

private:
    using Polynomial = std::array<uint16_t, 2 * Bch::kMaxRadius + 2>;

    bool solve(Syndrome syndrome, uint16_t* errors) const {
        Polynomial locator{1};
        const int count = find_locator(syndrome, locator);
        if (count > code_.t()) {
            return false;
        }
        const bool odd = (syndrome & code_.parity_check()) != 0;
        if (code_.checks_parity() && odd != (count % 2 == 1)) {
            if (count == code_.t() || code_.kind() != Bch::Kind::kExtended) {
                return false;
            }
            errors[count] = code_.n() - 1;
        }
        uint32_t offsets[Bch::kMaxRadius];
        for (int i = 1; i <= count; ++i) {
            offsets[i - 1] = run_starts_[i][locator[i]];
        }
        const uint8_t* high = code_.field().m() > 8 ? high_.data() : nullptr;
        return count == 0 ||
               kernels_.roots(low_.data(), high, offsets, count, code_.cyclic_length(), errors) ==
                   static_cast<size_t>(count);
    }

    // Returns the number of errors that the polynomial claims. In a binary code every other
    // discrepancy is zero, so there are t steps.
    int find_locator(Syndrome syndrome, Polynomial& locator) const {
        const GaloisField& field = code_.field();
        const int t = code_.t();
        Polynomial s{};
        for (int i = 1; i < 2 * t; i += 2, syndrome >>= field.m()) {
            s[i] = syndrome & field.order();
            s[i + 1] = field.multiply(s[(i + 1) / 2], s[(i + 1) / 2]);
        }
        Polynomial earlier{1};
        unsigned earlier_discrepancy = 1;
        int earlier_length = 0;
        int length = 0;
        int shift = 1;
        for (int step = 1; step < 2 * t && length <= t; step += 2, shift += 2) {
            unsigned discrepancy = s[step];
            for (int i = 1; i <= length; ++i) {
                discrepancy ^= field.multiply(locator[i], s[step - i]);
            }
            if (discrepancy == 0) {
                continue;
            }
            const Polynomial before = locator;
            const unsigned factor = field.divide(discrepancy, earlier_discrepancy);
            for (int i = 0; i <= earlier_length; ++i) {
                locator[i + shift] ^= field.multiply(factor, earlier[i]);
            }
            if (2 * length < step) {
                earlier = before;
                earlier_discrepancy = discrepancy;
                earlier_length = length;
                length = step - length;
                shift = 0;
            }
        }
        return length;
    }

    const simd::Kernels& kernels_;
    Bch code_;
    std::vector<uint8_t> low_; // a run of zeros comes first
    std::vector<uint8_t> high_;
    std::array<std::vector<uint32_t>, Bch::kMaxRadius + 1> run_starts_; // by term and coefficient
};

} // namespace

std::shared_ptr<const Bdd> Bdd::make(const Bch& code) {
    if (code.t() > 2) {
        return std::make_shared<BerlekampBdd>(code);
    }
    if (code.syndrome_bits() > TableBdd::kMaxSyndromeBits) {
        return std::make_shared<QuadraticBdd>(code);
    }
    return std::make_shared<TableBdd>(code);
}

} // namespace gr::bmpgmdd
