#include "channel/known_gains.h"

#include "simd/kernels.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace gr::bmpgmdd {

void KnownGains::match(const simd::Symbol* symbols, const simd::Symbol* gains, size_t count,
                       size_t step, double noise_variance) {
    constexpr float kMostStrength = 1e30F; // as for Constellation::demapping
    const auto scale = static_cast<float>(1 / std::sqrt(noise_variance));
    for (size_t i = 0; i < count; ++i) {
        const simd::Symbol y = symbols[i * step] * scale;
        const simd::Symbol h = gains[i * step] * scale;
        const float strength = h.real() * h.real() + h.imag() * h.imag();
        const float bounded = strength < kMostStrength ? strength : kMostStrength;
        const float share = bounded / (strength + FLT_MIN);
        matched_[i] = {share * (y.real() * h.real() + y.imag() * h.imag()),
                       share * (y.imag() * h.real() - y.real() * h.imag())};
        strengths_[i] = strength <= FLT_MAX ? bounded : 0;
    }
}

double KnownGains::estimate_noise(const simd::Symbol* symbols, const simd::Symbol* gains,
                                  size_t count) {
    const size_t used = std::min(count, kRun);
    const size_t step = count / used;
    double power = 0;
    double known = 0;
    for (size_t i = 0; i < used; ++i) {
        const double y = std::norm(std::complex<double>(symbols[i * step]));
        const double product = y * std::norm(std::complex<double>(gains[i * step]));
        if (product > 0 && product < HUGE_VAL) {
            power += y;
            ++known;
        }
    }
    if (known == 0) {
        return noise_variance_;
    }

    // From too little noise EM climbs quickly; from too much it would hardly move.
    const double quiet = std::ldexp(power / known / 8, -constellation_.bits_per_symbol());
    double variance = seen_ > 0 ? noise_variance_ : quiet;
    simd::Demapping demapping = constellation_.demapping({1, 1});
    demapping.strengths = strengths_.data();
    for (int round = 0; round < 20; ++round) {
        match(symbols, gains, used, step, variance);
        const simd::Expectations sums =
            simd::kernels().expectations(matched_.data(), used, demapping, nullptr);
        const double explained = sums.correlation - demapping.precision * sums.energy;
        const double before = variance;
        variance = std::max(1e-6 * power, power - variance * explained) / known;
        if (!(std::abs(variance / before - 1) > 0.02)) {
            break;
        }
    }
    const bool has_changed = std::abs(std::log(variance / noise_variance_)) > 5 / std::sqrt(known);
    const double weight = has_changed ? 0 : std::min<double>(seen_, kRun);
    noise_variance_ = (weight * noise_variance_ + known * variance) / (weight + known);
    seen_ = weight + known;
    return noise_variance_;
}

void KnownGains::llrs(const simd::Symbol* symbols, const simd::Symbol* gains, size_t count,
                      double noise_variance, float* llrs) {
    simd::Demapping demapping = constellation_.demapping({1, 1});
    demapping.strengths = strengths_.data();
    for (size_t first = 0; first < count; first += kRun) {
        const size_t run = std::min(kRun, count - first);
        match(symbols + first, gains + first, run, 1, noise_variance);
        simd::kernels().demap(matched_.data(), run, demapping, llrs + first * demapping.bits);
    }
}

} // namespace gr::bmpgmdd
