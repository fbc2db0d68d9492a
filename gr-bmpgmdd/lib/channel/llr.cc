#include "channel/llr.h"

#include "codes/require.h"
#include "simd/kernels.h"

#include <cfloat>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

// Estimates stay between -20 and +60 dB, so that neither noise alone nor a clean signal makes the
// LLRs all zero or all infinite.
constexpr double kLeastSignal = 1e-2;
constexpr double kLeastNoise = 1e-6;

Channel split_power(double power, double signal_squared, double point_energy) {
    const double signal = std::clamp(std::sqrt(std::max(0.0, signal_squared)), kLeastSignal * power,
                                     (1 - kLeastNoise) * power);
    return {std::sqrt(signal / point_energy), power - signal};
}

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

Channel Bpsk::estimate(const Symbol* symbols, size_t count) {
    const simd::Moments sums = simd::kernels().moments(symbols, count);
    if (sums.count == 0) {
        return {};
    }
    const double power = sums.second / sums.count;
    return split_power(power, (3 * power * power - sums.fourth / sums.count) / 2, 1);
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

void Constellation::llrs(const Symbol* symbols, size_t count, Channel channel, float* llrs) const {
    std::vector<Symbol> points = points_;
    for (Symbol& point : points) {
        point *= static_cast<float>(channel.amplitude);
    }
    simd::kernels().demap(reinterpret_cast<const float*>(symbols), count,
                          reinterpret_cast<const float*>(points.data()), bits_,
                          to_float(channel.noise_variance), llrs);
}

Channel Constellation::estimate(const Symbol* symbols, size_t count) const {
    std::vector<Symbol> known;
    known.reserve(count);
    double second = 0;
    double fourth = 0;
    for (size_t i = 0; i < count; ++i) {
        const double energy = std::norm(std::complex<double>(symbols[i]));
        if (std::isfinite(energy) && energy > 0) {
            known.push_back(symbols[i]);
            second += energy;
            fourth += energy * energy;
        }
    }
    if (known.empty()) {
        return {};
    }
    const double power = second / static_cast<double>(known.size());
    if (constant_modulus_) {
        return split_power(power, 2 * power * power - fourth / static_cast<double>(known.size()),
                           energy_);
    }

    // From too little noise the search climbs quickly; from too much it would hardly move.
    constexpr int kMaxRounds = 40;
    Channel channel{std::sqrt(power / energy_), power / static_cast<double>(8 * points_.size())};
    for (int round = 0; round < kMaxRounds; ++round) {
        const double before = channel.noise_variance;
        channel = refine(known, power, channel);
        if (std::abs(channel.noise_variance - before) < 4e-3 * before) {
            break;
        }
    }
    return channel;
}

Channel Constellation::refine(const std::vector<Symbol>& symbols, double power,
                              Channel guess) const {
    constexpr float kNegligible = 12;
    const auto amplitude = static_cast<float>(guess.amplitude);
    const auto precision =
        static_cast<float>(guess.amplitude / guess.noise_variance * guess.amplitude);
    std::vector<float> distances(points_.size());
    double correlation = 0;
    double energy = 0;
    for (const Symbol received : symbols) {
        const Symbol symbol = received / amplitude;
        float nearest = FLT_MAX;
        for (size_t i = 0; i < points_.size(); ++i) {
            const Symbol error = symbol - points_[i];
            distances[i] = (error.real() * error.real() + error.imag() * error.imag()) * precision;
            nearest = std::min(nearest, distances[i]);
        }
        float total = FLT_MIN;
        float mean_energy = 0;
        Symbol mean;
        for (size_t i = 0; i < points_.size(); ++i) {
            if (distances[i] - nearest < kNegligible) {
                const float likelihood = std::exp(nearest - distances[i]);
                total += likelihood;
                mean += likelihood * points_[i];
                mean_energy += likelihood * std::norm(points_[i]);
            }
        }
        correlation +=
            (double{received.real()} * mean.real() + double{received.imag()} * mean.imag()) / total;
        energy += mean_energy / total;
    }
    const double mean_energy =
        std::max<double>(energy / static_cast<double>(symbols.size()), FLT_MIN);
    const double signal =
        std::pow(correlation / static_cast<double>(symbols.size()), 2) / mean_energy;
    return split_power(power, signal * signal, mean_energy);
}

} // namespace gr::bmpgmdd
