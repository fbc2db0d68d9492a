#include "codes/bdd/bdd.h"

#include <numeric>

namespace gr::bmpgmdd {
namespace {

using simd::LaneBdd;
using simd::Subfield;

// A view of the field in which logarithms have the base beta = 1 / alpha, and elements are
// represented as in the kernels.
class BetaField {
public:
    explicit BetaField(const GaloisField& field) : field_(field) {
        std::iota(bytes_.begin(), bytes_.end(), 0);
        if (field.m() < 8) {
            return;
        }
        for (int bit = 0; bit < 4; ++bit) {
            for (int lower = 0; lower < 1 << bit; ++lower) {
                subfield_[1 << bit | lower] = subfield_[lower] ^ power(Subfield::kStep * bit);
            }
        }
        for (int byte = 0; byte < 256; ++byte) {
            bytes_[subfield_[byte % 16] ^ field.multiply(subfield_[byte / 16], power(1))] = byte;
        }
    }

    unsigned power(int exponent) const { return field_.power(-exponent); }
    uint8_t byte(unsigned element) const { return bytes_[element]; }

    uint8_t log(unsigned element) const {
        return element == 0 ? LaneBdd::kZero
                            : (field_.order() - field_.log(element)) % field_.order();
    }

    Subfield subfield() const {
        Subfield tables{};
        tabulate_logs(tables);
        tabulate_powers(tables);
        tabulate_roots(tables);
        return tables;
    }

private:
    // Returns log(a / b) in the subfield, where a and b are nibbles.
    uint8_t log_of_quotient(int a, int b) const {
        return a == 0 || b == 0 ? Subfield::kLogOfZero
                                : log(field_.divide(subfield_[a], subfield_[b])) / Subfield::kStep;
    }

    void tabulate_logs(Subfield& tables) const {
        for (int i = 0; i < 16; ++i) {
            tables.log_of_high[i] = log_of_quotient(i, 1);
            tables.log_of_inverse_low[i] = log_of_quotient(1, i);
            tables.log_of_first_factor[i] = i == 0 ? 0 : log(subfield_[i]);
            tables.log_of_second_factor[i] = log(1 ^ power(1 + Subfield::kStep * i));
            tables.log_where_low_is_zero[i] = log(field_.multiply(subfield_[i], power(1)));
        }
    }

    void tabulate_powers(Subfield& tables) const {
        for (int half = 0; half < 2; ++half) {
            const auto nibble = [&](int exponent) {
                return byte(power(exponent)) >> 4 * half & 15;
            };
            for (int i = 0; i < 16; ++i) {
                tables.nibble_logs[half][i] = log_of_quotient(nibble(i), nibble(-1));
                tables.nibbles[half][i] = nibble(Subfield::kStep * i - 1);
            }
        }
    }

    // y^2 + y is linear over GF(2), and so is its inverse. Half of all elements have no root.
    // Adding any one of these elements to another gives an element that has a root.
    void tabulate_roots(Subfield& tables) const {
        std::array<int, 256> roots{};
        roots.fill(-1);
        for (unsigned y = 0; y < 256; ++y) {
            roots[byte(field_.multiply(y, y) ^ y)] = byte(y) & ~1;
        }
        const auto rootless = std::find(roots.begin(), roots.end(), -1) - roots.begin();
        const auto root_of = [&](int c) {
            return roots[c] >= 0 ? roots[c] : roots[c ^ rootless] | 1;
        };
        for (int i = 0; i < 16; ++i) {
            tables.root_terms[0][i] = root_of(i ^ 1);
            tables.root_terms[1][i] = root_of(i << 4);
        }
    }

    const GaloisField& field_;
    std::array<uint8_t, 256> bytes_{};
    std::array<unsigned, 16> subfield_{};
};

LaneBdd::FewerErrors fewer_errors_of(const Bch& code) {
    return code.kind() == Bch::Kind::kPlain      ? LaneBdd::FewerErrors::kAreAll
           : code.kind() == Bch::Kind::kExtended ? LaneBdd::FewerErrors::kLeaveParityBit
                                                 : LaneBdd::FewerErrors::kAreImpossible;
}

} // namespace

std::optional<LaneBdd> make_lane_bdd(const Bch& code) {
    const GaloisField& field = code.field();
    const int m = field.m();
    if (!has_lane_bdd(code)) {
        return std::nullopt;
    }
    const BetaField beta(field);
    LaneBdd bdd{};
    bdd.t = code.t();
    bdd.m = m;
    bdd.length = code.n();
    bdd.cyclic_length = code.cyclic_length();
    bdd.fewer_errors = fewer_errors_of(code);
    for (int which = 0; which < code.t(); ++which) {
        const int exponent = 2 * which + 1;
        for (int position = 0; position < code.cyclic_length(); ++position) {
            bdd.by_position[which][position] = beta.byte(beta.power(exponent * position));
        }
        const unsigned scale = beta.power(exponent * (code.cyclic_length() - 1));
        for (int bit = 0; bit < m; ++bit) {
            const int in_syndrome = m * which + bit;
            bdd.from_syndrome[which][in_syndrome / 8].add(
                in_syndrome % 8, beta.byte(field.multiply(1U << bit, scale)));
        }
    }

    for (int position = 0; position < code.cyclic_length(); ++position) {
        bdd.syndromes_by_position[position] = field.power(code.cyclic_length() - 1 - position);
    }

    for (int element = 0; element <= field.order(); ++element) {
        bdd.logs[beta.byte(element)] = beta.log(element);
    }
    bdd.root_logs[0].fill(LaneBdd::kZero);
    for (unsigned y = 0; y <= static_cast<unsigned>(field.order()); ++y) {
        const int ratio = beta.log(field.multiply(y, y) ^ y ^ 1);
        bdd.root_logs[1 - y % 2][std::min(ratio, field.order())] = beta.log(y);
    }
    if (m == 8) {
        bdd.subfield = beta.subfield();
    }
    return bdd;
}

} // namespace gr::bmpgmdd
