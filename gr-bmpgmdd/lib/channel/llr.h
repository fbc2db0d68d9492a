// LLRs of symbols in Gaussian noise. A positive LLR means 1.
#pragma once

#include "simd/channel/demapping.h"

#include <cstdint>

namespace gr::bmpgmdd {

// A symbol arrives as amplitude * point + offset + noise. The variance is that of complex noise,
// which is twice the variance of a real symbol's noise.
struct Channel {
    double amplitude = 1;
    double noise_variance = 1;
    double offset = 0; // only of real symbols
    double phase = 0;  // the rotation of the points, only for differential modulation
};

// Throws std::invalid_argument unless the variance is positive and finite.
void check_noise_variance(double noise_variance);

// Point i carries the bits of i, the most significant first.
class Constellation {
public:
    using Symbol = std::complex<float>;

    // Throws std::invalid_argument unless there are 2, 4, ... 1024 finite points.
    explicit Constellation(std::vector<Symbol> points);

    const std::vector<Symbol>& points() const { return points_; }
    int bits_per_symbol() const { return bits_; }
    size_t symbols_for(size_t bits) const { return (bits + bits_ - 1) / bits_; }

    void modulate(const uint8_t* bits, size_t count, Symbol* symbols) const;
    void llrs(const Symbol* symbols, size_t count, Channel channel, float* llrs) const;

    // These return the mean of |x|^2, and whether all points have the same magnitude.
    double energy() const { return energy_; }
    bool has_constant_modulus() const { return constant_modulus_; }

    // These serve the kernels, which see the points scaled to a mean energy of 1.
    simd::Demapping demapping(Channel channel) const;
    const std::vector<simd::Factor>& factors() const { return factors_; }

private:
    std::vector<Symbol> points_;
    int bits_ = 0;
    double energy_ = 0;
    bool constant_modulus_ = true;
    std::vector<simd::Factor> factors_;
};

// Returns the constellation of real symbols whose levels are given in the order of their labels.
// Throws std::invalid_argument with the cause.
Constellation real_levels(const std::vector<float>& levels, bool is_differential);

} // namespace gr::bmpgmdd
