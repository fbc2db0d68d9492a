#include "channel/differential.h"

#include "codes/require.h"
#include "simd/kernels.h"

#include <algorithm>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

bool goes_round(const std::vector<simd::Symbol>& points, double direction) {
    const auto turn = std::polar(1.0, direction * 2 * M_PI / static_cast<double>(points.size()));
    std::complex<double> expected = points[0];
    return std::all_of(points.begin(), points.end(), [&](std::complex<double> point) {
        const bool is_there = std::abs(point - expected) < 0.01 * std::abs(expected);
        expected *= turn;
        return is_there;
    });
}

} // namespace

Differential::Differential(Constellation constellation, std::vector<int> steps)
    : constellation_(std::move(constellation)), steps_(std::move(steps)), turned_(1) {
    const std::vector<simd::Symbol>& points = constellation_.points();
    require(goes_round(points, 1) || goes_round(points, -1),
            "differential needs PSK points in their order round the circle, or a turn of the phase "
            "would change the data; use constellation_bpsk(), constellation_dqpsk() or "
            "psk_constellation(8) at both ends");
    std::vector<int> plain(points.size());
    std::iota(plain.begin(), plain.end(), 0);
    steps_ = steps_.empty() ? plain : steps_;
    require(std::is_permutation(steps_.begin(), steps_.end(), plain.begin(), plain.end()),
            "the pre-differential code must name each point once");
    turned_[0].places.assign(plain.begin(), plain.begin() + constellation_.bits_per_symbol());
    turn_points(1);
}

void Differential::restart() {
    last_ = 0;
    sum_ = variance_ = 0;
}

void Differential::turn_points(std::complex<double> offset) {
    const std::vector<simd::Symbol>& points = constellation_.points();
    const auto turn = std::polar(1 / std::sqrt(constellation_.energy()),
                                 std::arg(offset) / static_cast<double>(points.size()));
    turned_[0].shares.clear();
    for (const std::complex<double> point : points) {
        const simd::Symbol turned(point * turn);
        turned_[0].shares.push_back({turned.real(), turned.imag(), 0});
    }
}

void Differential::find_phase(const simd::Symbol* symbols, size_t count) {
    constexpr size_t kSample = 1024;
    const size_t used = std::min(count, kSample);
    const double kept = std::exp(-static_cast<double>(count) / kSample);
    sum_ *= kept;
    variance_ *= kept * kept;
    const double point_phase = std::arg(constellation_.points()[0]);
    std::complex<double> sum = 0;
    for (size_t i = 0; i < used; ++i) {
        const simd::Symbol symbol = symbols[i * count / used];
        double real = symbol.real();
        double imaginary = symbol.imag();
        const double power = real * real + imaginary * imaginary;
        if (power > 0 && power < HUGE_VAL) {
            // Each squaring keeps the size at the power, so that idle noise counts for little.
            for (int bit = 0; bit < constellation_.bits_per_symbol(); ++bit) {
                const double scale = bit == 0 ? 1 : 1 / power;
                const double twice_product = 2 * real * imaginary;
                real = (real * real - imaginary * imaginary) * scale;
                imaginary = twice_product * scale;
            }
            sum += std::complex(real, imaginary);
            variance_ += power * power / 2;
        }
    }
    sum_ += sum * std::polar(1.0, -point_phase * static_cast<double>(steps_.size()));

    // The phase stays, or goes to where a loop would lock, unless the symbols rule that out.
    const double tolerance = 3 * std::sqrt(variance_);
    if (std::abs(sum_) <= 1.3 * tolerance) {
        return;
    }
    const std::complex<double> offsets[] = {1, -1, sum_ / std::abs(sum_)};
    for (const std::complex<double> offset : offsets) {
        if (const auto seen = sum_ * std::conj(offset);
            seen.real() > 0 && std::abs(seen.imag()) < tolerance) {
            turn_points(offset);
            return;
        }
    }
}

void Differential::llrs(const simd::Symbol* symbols, size_t count, Channel channel, float* llrs) {
    const simd::Demapping plain = constellation_.demapping(channel);
    simd::kernels().demap_differential(last_, symbols, count, {turned_, plain.bits, plain.gain, 0},
                                       steps_.data(), llrs);
    last_ = count > 0 ? symbols[count - 1] : last_;
}

void Differential::llrs(const float* symbols, size_t count, Channel channel, float* llrs) {
    as_complex_.assign(symbols, symbols + count);
    this->llrs(as_complex_.data(), count, {channel.amplitude, 2 * channel.noise_variance}, llrs);
}

} // namespace gr::bmpgmdd
