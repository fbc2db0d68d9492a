#include "channel/differential.h"

#include "channel/estimation/tuning.h"
#include "codes/require.h"
#include "simd/channel/kernels.h"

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
    : constellation_(std::move(constellation)), steps_(std::move(steps)) {
    const std::vector<simd::Symbol>& points = constellation_.points();
    require(goes_round(points, 1) || goes_round(points, -1),
            "differential needs PSK points that are listed in order round the circle, because a "
            "phase rotation would otherwise change the data; use constellation_bpsk(), "
            "constellation_dqpsk() or psk_constellation(8) in the transmitter and the receiver");
    std::vector<int> plain(points.size());
    std::iota(plain.begin(), plain.end(), 0);
    steps_ = steps_.empty() ? plain : steps_;
    require(std::is_permutation(steps_.begin(), steps_.end(), plain.begin(), plain.end()),
            "the pre-differential code must list the index of each constellation point once");
}

void Differential::llrs(simd::Symbol previous, const simd::Symbol* symbols, size_t count,
                        Channel channel, float* llrs) const {
    const simd::Demapping plain = constellation_.demapping(channel);
    std::vector<simd::Factor> turned(1);
    turned[0].places.resize(plain.bits);
    std::iota(turned[0].places.begin(), turned[0].places.end(), 0);
    const auto turn = std::polar(1 / std::sqrt(constellation_.energy()), channel.phase);
    turned[0].shares.reserve(steps_.size());
    for (const std::complex<double> point : constellation_.points()) {
        const simd::Symbol share(point * turn);
        turned[0].shares.push_back({share.real(), share.imag(), 0});
    }
    simd::channel_kernels().demap_differential(
        previous, symbols, count, {turned, plain.bits, plain.gain, 0}, steps_.data(), llrs);
}

double PhaseEstimator::update(const Constellation& constellation, SymbolSpan symbols,
                              Channel channel, bool has_changed) {
    const auto order = static_cast<double>(constellation.points().size());
    const double kept =
        has_changed ? 0 : std::exp(-static_cast<double>(symbols.size()) / tuning::kWindow);
    sum_ *= kept;
    variance_ *= kept * kept;
    const double unit = 1 / (channel.amplitude * channel.amplitude * constellation.energy() +
                             channel.noise_variance);
    const size_t wanted = variance_ > 0 ? tuning::kTrackingSample : tuning::kWindow;
    const size_t step = std::max<size_t>(1, symbols.size() / wanted);
    std::complex<double> sum = 0;
    for (size_t i = 0; i < symbols.size(); i += step) {
        double real = symbols[i].real();
        double imaginary = symbols[i].imag();
        const double power = real * real + imaginary * imaginary;
        if (power > 0 && power < HUGE_VAL) {
            // The first squaring also normalises the magnitude to 1.
            for (int bit = 0; bit < constellation.bits_per_symbol(); ++bit) {
                const double scale = bit == 0 ? 1 / power : 1;
                const double twice_product = 2 * real * imaginary;
                real = (real * real - imaginary * imaginary) * scale;
                imaginary = twice_product * scale;
            }
            const double weight = std::min(power * unit, 2.0);
            sum += weight * std::complex(real, imaginary);
            variance_ += weight * weight / 2;
        }
    }
    sum_ += sum * std::polar(1.0, -order * std::arg(constellation.points()[0]));

    // A sum that could be noise leaves the phase unchanged. Otherwise the phase is set to a lock
    // point of a Costas loop, unless the sum is significantly far from that point.
    const double tolerance = 3 * std::sqrt(variance_);
    if (std::abs(sum_) > 1.3 * tolerance) {
        const double lock = sum_.real() > 0 ? 0 : M_PI;
        phase_ = (std::abs(sum_.imag()) < tolerance ? lock : std::arg(sum_)) / order;
    }
    return phase_;
}

} // namespace gr::bmpgmdd
