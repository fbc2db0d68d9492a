// Peterson's method for t = 3 and 4 computes the locator polynomial's coefficients directly from
// the syndromes, and its roots in closed form. A root of zero means that there is one error fewer.
//
// Throughout, D = S3 + S1^3 and E = S5 + S1^5. Both are zero for one error or none.
#include "codes/bdd/bdd.h"
#include "codes/bdd/equations.h"

namespace gr::bmpgmdd {
namespace {

template <size_t T> class PetersonBdd : public Bdd {
public:
    explicit PetersonBdd(const Bch& code)
        : code_(code), equations_(code.field()), positions_(code.field().order() + 1, kFailure),
          odd_powers_(positions_.size()) {
        const GaloisField& field = code.field();
        for (int log = 0; log < field.order(); ++log) {
            odd_powers_[field.power(log)] = {static_cast<uint16_t>(field.power(3 * log)),
                                             static_cast<uint16_t>(field.power(5 * log)),
                                             static_cast<uint16_t>(field.power(7 * log))};
        }
        for (int position = 0; position < code.cyclic_length(); ++position) {
            positions_[field.power(code.cyclic_length() - 1 - position)] = position;
        }
        positions_[0] = kNoError;
    }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        std::fill_n(errors, count * T, kFailure);
        const int m = code_.field().m();
        const unsigned order = code_.field().order();
        for (size_t i = 0; i < count; ++i, errors += T) {
            Locators s{};
            for (size_t j = 0; j < T; ++j) {
                s[j] = syndromes[i] >> j * m & order;
            }
            Locators x{};
            if (solve(s, x)) {
                write(x, (syndromes[i] & code_.parity_check()) != 0, errors);
            }
        }
    }

private:
    using Locators = Equations::Roots<T>;

    bool solve(const Locators& s, Locators& x) const {
        const unsigned d = s[1] ^ odd_powers_[s[0]].cube;
        const unsigned e = s[2] ^ odd_powers_[s[0]].fifth;
        if constexpr (T == 3) {
            return up_to_three(s[0], d, e, x);
        } else {
            const GaloisField& field = code_.field();
            const unsigned determinant = field.multiply(d, s[1]) ^ field.multiply(e, s[0]);
            if (determinant != 0) {
                return three_or_four(s, d, e, determinant, x);
            }
            return up_to_three(s[0], d, e, x) &&
                   (odd_powers_[x[0]].seventh ^ odd_powers_[x[1]].seventh ^
                    odd_powers_[x[2]].seventh) == s[3];
        }
    }

    // With y = x + S1, the locators solve y^3 + (E / D) y + D = 0.
    bool up_to_three(unsigned s1, unsigned d, unsigned e, Locators& x) const {
        if (d == 0) {
            x[0] = s1;
            return e == 0;
        }
        const Equations::Roots<3> y = equations_.cubic(code_.field().divide(e, d), d);
        for (size_t i = 0; i < y.size(); ++i) {
            x[i] = y[i] ^ s1;
        }
        return y[0] != 0;
    }

    // The locator polynomial x^4 + S1 x^3 + c2 x^2 + c3 x + c4 splits into two quadratics. The
    // product of their middle coefficients, u, is a root of a cubic.
    bool three_or_four(const Locators& s, unsigned d, unsigned e, unsigned determinant,
                       Locators& x) const {
        const GaloisField& field = code_.field();
        const auto times = [&](unsigned a, unsigned b) { return field.multiply(a, b); };
        const unsigned s1 = s[0];
        const unsigned square = times(s1, s1);
        const unsigned p = e ^ times(d, square);
        const unsigned q = s[3] ^ times(s1, times(s[1], s[1])) ^ times(d, times(square, square));
        const unsigned c2 = field.divide(times(p, s[1]) ^ times(q, s1), determinant);
        const unsigned c3 = d ^ times(s1, c2);
        const unsigned c4 = field.divide(times(d, q) ^ times(e, p), determinant);
        const unsigned u =
            equations_.cubic(times(c2, c2) ^ times(s1, c3), times(c3, d) ^ times(square, c4))[0];
        if (u == 0) {
            return false;
        }
        // The quadratics are x^2 + middles[i] x + ends[i].
        const unsigned sum_of_ends = c2 ^ u;
        Equations::Roots<2> middles{};
        Equations::Roots<2> ends{};
        if (s1 != 0) {
            middles = equations_.quadratic(s1, u);
            ends[0] = field.divide(c3 ^ times(middles[0], sum_of_ends), s1);
            ends[1] = ends[0] ^ sum_of_ends;
        } else if (sum_of_ends != 0) {
            ends = equations_.quadratic(sum_of_ends, c4);
            middles.fill(ends[0] == ends[1] ? 0 : equations_.square_root(u));
        }
        if (middles[0] == 0) {
            return false;
        }
        const Equations::Roots<2> first = equations_.quadratic(middles[0], ends[0]);
        const Equations::Roots<2> second = equations_.quadratic(middles[1], ends[1]);
        x = {first[0], first[1], second[0], second[1]};
        return first[0] != first[1] && second[0] != second[1];
    }

    // Writes the error positions. Leaves kFailure in place if a locator points to a shortened
    // position, or if the number of errors contradicts the overall parity.
    void write(const Locators& x, bool odd, uint16_t* errors) const {
        std::array<uint16_t, T + 1> found{};
        size_t count = 0;
        bool is_sent = true;
        for (const unsigned locator : x) {
            found[count] = positions_[locator];
            is_sent &= positions_[locator] != kFailure;
            count += static_cast<size_t>(locator != 0);
        }
        if (code_.checks_parity() && odd != (count % 2 == 1)) {
            is_sent &= count < T && code_.kind() == Bch::Kind::kExtended;
            found[count++] = code_.n() - 1;
        }
        for (size_t i = 0; i < T; ++i) {
            errors[i] = !is_sent ? kFailure : i < count ? found[i] : kNoError;
        }
    }

    struct OddPowers {
        uint16_t cube;
        uint16_t fifth;
        uint16_t seventh;
    };

    Bch code_;
    Equations equations_;
    std::vector<uint16_t> positions_; // by locator
    std::vector<OddPowers> odd_powers_;
};

} // namespace

std::shared_ptr<const Bdd> make_peterson_bdd(const Bch& code) {
    if (code.t() == 3) {
        return std::make_shared<PetersonBdd<3>>(code);
    }
    return std::make_shared<PetersonBdd<4>>(code);
}

} // namespace gr::bmpgmdd
