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

// For t = 2 in large fields. The locators are S1 * y for the two roots of y^2 + y = S3 / S1^3 + 1.
// The root 0 stands for an extended code's parity bit, or for no second error.
class QuadraticBdd : public Bdd {
public:
    explicit QuadraticBdd(const Bch& code)
        : field_(code.field()), checks_parity_(code.checks_parity()),
          parity_bit_(code.kind() == Bch::Kind::kExtended ? code.n() - 1 : kFailure),
          cubes_(field_.order() + 1), roots_(field_.order() + 1, kNoRoot),
          positions_(field_.order() + 1, kFailure) {
        for (unsigned y = 0; y < cubes_.size(); ++y) {
            cubes_[y] = y == 0 ? 1 : field_.multiply(y, field_.multiply(y, y));
            roots_[field_.multiply(y, y) ^ y ^ 1] = y | 1;
        }
        for (int position = 0; position < code.cyclic_length(); ++position) {
            positions_[field_.power(code.cyclic_length() - 1 - position)] = position;
        }
        positions_[0] = kNoError;
    }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        for (size_t i = 0; i < count; ++i) {
            const Pair answer = solve(syndromes[i]);
            std::memcpy(errors + 2 * i, &answer, sizeof answer);
        }
    }

private:
    static constexpr uint16_t kNoRoot = 0;

    Pair solve(Syndrome syndrome) const {
        const unsigned s1 = syndrome & field_.order();
        const unsigned s3 = syndrome >> field_.m() & field_.order();
        const unsigned odd = syndrome >> 2 * field_.m();
        if (s1 == 0) {
            const uint16_t only = s3 != 0 ? kFailure : odd != 0 ? parity_bit_ : kNoError;
            return {only, only == kFailure ? kFailure : kNoError};
        }
        const unsigned root = roots_[field_.divide(s3, cubes_[s1])];
        const unsigned locator = field_.multiply(s1, root);
        const unsigned single = root == 1 ? 1 : 0;
        const unsigned parity_wrong = checks_parity_ ? single ^ odd : 0;
        const unsigned a = positions_[locator];
        const unsigned b = (single & parity_wrong) != 0 ? parity_bit_ : positions_[locator ^ s1];
        // Sums, not conditions: the outcome is too random for the branch predictor.
        const unsigned faults = static_cast<unsigned>(root == kNoRoot) + (parity_wrong & ~single) +
                                static_cast<unsigned>(std::max(a, b) == kFailure);
        const unsigned floor = kFailure * static_cast<unsigned>(faults != 0);
        return {static_cast<uint16_t>(std::max(a, floor)),
                static_cast<uint16_t>(std::max(b, floor))};
    }

    GaloisField field_;
    bool checks_parity_;
    uint16_t parity_bit_;
    std::vector<uint16_t> cubes_;
    std::vector<uint16_t> roots_; // the odd one, by S3 / S1^3
    std::vector<uint16_t> positions_;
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
