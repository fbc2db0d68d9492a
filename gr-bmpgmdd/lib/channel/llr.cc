#include "channel/llr.h"

#include "channel/factors.h"
#include "codes/require.h"
#include "simd/kernels.h"

#include <cfloat>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

float to_float(double value) {
    return static_cast<float>(std::clamp<double>(value, FLT_MIN, FLT_MAX));
}

} // namespace

void check_noise_variance(double noise_variance) {
    require(std::isfinite(noise_variance) && noise_variance > 0,
            "noise_variance must be a positive number, not ", noise_variance);
}

void Bpsk::llrs(const Symbol* symbols, size_t count, Channel channel, float* llrs) {
    simd::kernels().multiply(symbols, count,
                             to_float(2 * channel.amplitude / channel.noise_variance), llrs);
}

Constellation::Constellation(std::vector<Symbol> points) : points_(std::move(points)) {
    while (size_t{1} << bits_ < points_.size()) {
        ++bits_;
    }
    require(size_t{1} << bits_ == points_.size() && bits_ >= 1 && bits_ <= simd::kMaxBitsPerSymbol,
            "a constellation needs 2, 4, 8, ... or 1024 points, not ", points_.size());
    for (const Symbol point : points_) {
        energy_ += std::norm(std::complex<double>(point)) / static_cast<double>(points_.size());
        constant_modulus_ &=
            std::abs(std::abs(point) - std::abs(points_[0])) < 1e-3 * std::abs(point);
    }
    require(std::isfinite(energy_) && energy_ > 0,
            "a constellation's points must be finite and not all zero");
    factors_ = factorise(points_, bits_, 1 / std::sqrt(energy_));
}

void Constellation::modulate(const uint8_t* bits, size_t count, Symbol* symbols) const {
    for (size_t i = 0; i < count; ++i) {
        size_t label = 0;
        for (int bit = 0; bit < bits_; ++bit) {
            label = label << 1 | (*bits++ & 1U);
        }
        symbols[i] = points_[label];
    }
}

simd::Demapping Constellation::demapping(Channel channel) const {
    // Beyond this, the kernels' products could overflow, and the LLRs only need their signs.
    constexpr double kMostPrecision = 1e30;
    const double amplitude = channel.amplitude * std::sqrt(energy_);
    const double precision =
        std::min(amplitude * amplitude / channel.noise_variance, kMostPrecision);
    return {factors_, bits_, to_float(2 * precision / amplitude), to_float(precision)};
}

void Constellation::llrs(const Symbol* symbols, size_t count, Channel channel, float* llrs) const {
    simd::kernels().demap(symbols, count, demapping(channel), llrs);
}

} // namespace gr::bmpgmdd
