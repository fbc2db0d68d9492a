// Solves quadratics and cubics over GF(2^m). Scaling the variable leaves each equation with one
// free coefficient, which indexes a table of the roots.
#pragma once

#include "codes/galois_field.h"

#include <array>
#include <cstddef>

namespace gr::bmpgmdd {

class Equations {
public:
    template <size_t N> using Roots = std::array<unsigned, N>;

    explicit Equations(const GaloisField& field);

    // Returns the roots of x^2 + a x + b, with a != 0. The two results are equal only if there are
    // no roots.
    Roots<2> quadratic(unsigned a, unsigned b) const {
        const unsigned z = quadratics_[field_.divide(field_.divide(b, a), a)];
        const unsigned root = field_.multiply(a, z);
        return {root, z == 0 ? 0 : root ^ a};
    }

    // Returns the roots of x^3 + p x + q. The results are all zero unless there are three distinct
    // non-zero roots.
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
    // Entry c is a non-zero root of z^2 + z = c, or zero if there is no root.
    std::vector<uint16_t> quadratics_;
    // Entry log(c) has the logarithms of two roots of c w^3 + w + 1. The table spans five periods.
    std::vector<std::array<uint16_t, 2>> cubics_;
    std::vector<uint16_t> powers_; // three periods, and then zeros for the cubics without roots
};

} // namespace gr::bmpgmdd
