#pragma once

#include <cstdint>
#include <vector>

namespace gr::bmpgmdd {

// GF(2^m), with elements as polynomials in the primitive element alpha.
class GaloisField {
public:
    static constexpr int kMinDegree = 3;
    static constexpr int kMaxDegree = 10;

    static unsigned default_polynomial(int m);

    // Throws std::invalid_argument unless the polynomial is primitive and of degree m.
    GaloisField(int m, unsigned polynomial);

    int m() const { return m_; }
    unsigned polynomial() const { return polynomial_; }

    // Returns the order of alpha, 2^m - 1.
    int order() const { return (1 << m_) - 1; }

    // Returns alpha^exponent, for any exponent.
    unsigned power(int exponent) const { return powers_[(exponent % order() + order()) % order()]; }

    // The logarithm of 0 is 2 * order().
    int log(unsigned x) const { return logs_[x]; }

    unsigned multiply(unsigned a, unsigned b) const { return powers_[logs_[a] + logs_[b]]; }
    unsigned divide(unsigned a, unsigned b) const { return powers_[logs_[a] + order() - logs_[b]]; }

private:
    int m_;
    unsigned polynomial_;
    std::vector<uint16_t> powers_; // two periods and then zeros, so that products need no branch
    std::vector<uint16_t> logs_;
};

} // namespace gr::bmpgmdd
