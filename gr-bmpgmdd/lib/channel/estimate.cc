#include "channel/estimate.h"

#include "simd/kernels.h"

#include <algorithm>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

// The kernels sum this many symbols at a time.
constexpr size_t kRun = 8192;

// Estimates stay between -20 and +60 dB, so that neither noise alone nor a clean signal makes the
// LLRs all zero or all infinite.
Channel split_power(double power, double signal, double point_energy) {
    signal = std::clamp(signal, 1e-2 * power, (1 - 1e-6) * power);
    return {std::sqrt(signal / point_energy), power - signal};
}

// Fills in the power and the kurtosis, with the first gain that keeps fourth powers within a float.
template <class Symbol, class Kernel>
Estimate find_moments(Kernel kernel, const Symbol* symbols, size_t count) {
    for (const float gain : {1.0F, 0x1p-50F, 0x1p50F, 0x1p-100F, 0x1p100F}) {
        simd::Moments sums{};
        for (size_t first = 0; first < count; first += kRun) {
            const simd::Moments run = kernel(symbols + first, std::min(kRun, count - first), gain);
            sums = {sums.count + run.count, sums.second + run.second, sums.fourth + run.fourth};
        }
        if (sums.second > 0x1p-54 * sums.count && std::isfinite(sums.fourth)) {
            const double power = sums.second / sums.count;
            return {{}, power / gain / gain, sums.fourth / sums.count / power / power};
        }
    }
    return {};
}

// From constant-modulus symbols, whose kurtosis is 1, in noise whose own is `noise_kurtosis`.
Estimate by_moments(Estimate found, double noise_kurtosis, double point_energy) {
    if (found.power > 0) {
        const double share =
            std::sqrt(std::max(0.0, (noise_kurtosis - found.kurtosis) / (noise_kurtosis - 1)));
        found.channel = split_power(found.power, share * found.power, point_energy);
    }
    return found;
}

// One round of expectation maximisation. Nothing comes of symbols that are all left out.
std::optional<Channel> refine(const Constellation& constellation, const simd::Symbol* symbols,
                              size_t count, Channel guess) {
    const simd::Demapping demapping = constellation.demapping(guess);
    simd::Expectations sums{};
    for (size_t first = 0; first < count; first += kRun) {
        const simd::Expectations run =
            simd::kernels().expectations(symbols + first, std::min(kRun, count - first), demapping);
        sums = {sums.count + run.count, sums.power + run.power, sums.correlation + run.correlation,
                sums.energy + run.energy};
    }
    if (!(sums.energy > 0 && sums.power > 0 && std::isfinite(sums.power))) {
        return std::nullopt;
    }
    const double unit = sums.count * demapping.gain * demapping.gain;
    return split_power(sums.power / unit, sums.correlation * sums.correlation / sums.energy / unit,
                       constellation.energy() * sums.energy / sums.count);
}

// Refines a guess until a round changes its noise by less than that share.
std::optional<Channel> converge(const Constellation& constellation, const simd::Symbol* symbols,
                                size_t count, Channel guess, double tolerance) {
    constexpr int kMaxRounds = 40;
    const double rounding = 1e-5 * guess.amplitude * guess.amplitude * constellation.energy();
    for (int round = 0; round < kMaxRounds; ++round) {
        const std::optional<Channel> better = refine(constellation, symbols, count, guess);
        if (!better || std::abs(better->noise_variance - guess.noise_variance) <
                           tolerance * guess.noise_variance + rounding) {
            return better;
        }
        guess = *better;
    }
    return guess;
}

void keep_latest(size_t most, const simd::Symbol*& symbols, size_t& count) {
    symbols += count - std::min(count, most);
    count = std::min(count, most);
}

} // namespace

Estimate estimate(const Bpsk& /*bpsk*/, const Bpsk::Symbol* symbols, size_t count,
                  const std::optional<Estimate>& /*earlier*/) {
    return by_moments(find_moments(simd::kernels().real_moments, symbols, count), 3, 1);
}

Estimate estimate(const Constellation& constellation, const Constellation::Symbol* symbols,
                  size_t count, const std::optional<Estimate>& earlier) {
    if (earlier) {
        keep_latest(4096, symbols, count);
    }
    Estimate found = find_moments(simd::kernels().complex_moments, symbols, count);
    if (constellation.has_constant_modulus() || found.power == 0) {
        return by_moments(found, 2, constellation.energy());
    }

    // On a steady channel, a round or two on a sample keep the estimate up to date. That finds the
    // noise within 2%.
    std::optional<Channel> channel;
    if (earlier && std::abs(found.kurtosis - earlier->kurtosis) < 0.1) {
        const double growth = found.power / earlier->power;
        const Channel guess{earlier->channel.amplitude * std::sqrt(growth),
                            earlier->channel.noise_variance * growth};
        const bool is_steady = std::abs(growth - 1) < 0.05;
        keep_latest(2048, symbols, count);
        channel = converge(constellation, symbols, count, is_steady ? earlier->channel : guess,
                           is_steady ? 0.04 : 4e-3);
    }
    // From too little noise the search climbs quickly; from too much it would hardly move.
    const Channel quiet{std::sqrt(found.power / constellation.energy()),
                        std::ldexp(found.power / 8, -constellation.bits_per_symbol())};
    found.channel =
        channel ? *channel : converge(constellation, symbols, count, quiet, 4e-3).value_or(quiet);
    return found;
}

} // namespace gr::bmpgmdd
