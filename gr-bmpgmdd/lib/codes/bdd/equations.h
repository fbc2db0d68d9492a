// Quadratics and cubics over GF(2^m). A change of scale leaves each with one coefficient, and a
// table by that coefficient has the roots.
#pragma once

#include "codes/galois_field.h"

#include <array>
#include <cstddef>

namespace gr::bmpgmdd {

class Equations {
public:
    template <size_t N> using Roots = std::array<unsigned, N>;

    explicit Equations(const GaloisField& field);

    // The roots of x^2 + a x + b with a != 0. They are equal only if there are none.
    Roots<2> quadratic(unsigned a, unsigned b) const {
        const unsigned z = quadratics_[field_.divide(field_.divide(b, a), a)];
        const unsigned root = field_.multiply(a, z);
        return {root, z == 0 ? 0 : root ^ a};
    }

    // The roots of x^3 + p x + q. They are all zero unless there are three different ones that
    // are not.
    Roots<3> cubic(unsigned p, unsigned q) const {
        if (p == 0 || q == 0) {
            return cube_roots(q);
        }
        const int order = field_.order();
        const int scale = field_.log(q) + order - field_.log(p);
        const auto& logs = cubics_[2 * scale + order - field_.log(p)];
        const unsigned first = powers_[scale + logs[0]];
        const unsigned second = powers_[scale + logs[1]];
        return {first, second, first ^ second};
    }

    unsigned square_root(unsigned x) const;

private:
    Roots<3> cube_roots(unsigned x) const;

    GaloisField field_;
    std::vector<uint16_t> quadratics_; // by c: a root of z^2 + z = c that is not zero, or else zero
    // By the logarithm of c, over five periods: those of two roots of c w^3 + w + 1.
    std::vector<std::array<uint16_t, 2>> cubics_;
    std::vector<uint16_t> powers_; // three periods, and then zeros for the cubics without roots
};

} // namespace gr::bmpgmdd
