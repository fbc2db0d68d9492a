#include "channel/estimation/level.h"

#include "simd/kernels.h"

#include <algorithm>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

// Log-likelihood ratios. A stream is watched all the time, and searched only after a change.
constexpr double kAlarm = 20;
constexpr double kSplit = 14;

constexpr double kLeastSpread = 0.3; // the variance of the power, over its mean squared

simd::Moments moments(const float* symbols, size_t count, float gain) {
    return simd::kernels().real_moments(symbols, count, gain);
}

simd::Moments moments(const simd::Symbol* symbols, size_t count, float gain) {
    return simd::kernels().complex_moments(symbols, count, gain);
}

// The signal's share of the power at which its kurtosis is three deviations from that of noise.
double least_visible_share(double count, double noise_kurtosis) {
    const double deviation = noise_kurtosis == 2 ? 2 : std::sqrt(6);
    return std::sqrt(3 * deviation / std::sqrt(count));
}

double share_by_kurtosis(const Level& level, double noise_kurtosis) {
    return std::sqrt(std::max(0.0, (noise_kurtosis - level.kurtosis) / (noise_kurtosis - 1)));
}

// Powers are taken to have a gamma distribution with the level's spread.
double change(const Level& from, double count, double power) {
    const double ratio = power / from.power;
    return count * from.count / (count + from.count) * (ratio - 1 - std::log(ratio)) /
           std::clamp(from.kurtosis - 1, kLeastSpread, 2.0);
}

struct Energy {
    template <class Symbol> Energy with(Symbol symbol) const {
        const std::complex<double> y(symbol);
        const double power = y.real() * y.real() + y.imag() * y.imag();
        return power > 0 && power < HUGE_VAL ? Energy{count + 1, sum + power} : *this;
    }

    // Of Gaussian values with their own mean power, but for a constant and a factor.
    double log_likelihood() const { return count * std::log(count / sum); }

    double count = 0;
    double sum = 0;
};

// The best place to split the first `end` symbols, or `end` if none is good enough. `before` has
// the energy up to each place.
size_t best_split(const std::vector<Energy>& before, size_t end, double threshold) {
    const Energy all = before[end];
    double most = -HUGE_VAL;
    size_t best = end;
    const auto search = [&](size_t first, size_t last, size_t step) {
        for (size_t at = first; at < last; at += step) {
            const Energy rest{all.count - before[at].count, all.sum - before[at].sum};
            if (before[at].count > 0 && rest.count > 0) {
                const double both =
                    before[at].log_likelihood() +
                    Energy{rest.count, std::max(rest.sum, 1e-15 * all.sum)}.log_likelihood();
                best = both > most ? at : best;
                most = std::max(most, both);
            }
        }
    };
    const size_t step = 1 + end / 64;
    search(1, end, step);
    search(best - std::min(best, step), std::min(end, best + step), 1);
    return most - all.log_likelihood() > threshold ? best : end;
}

} // namespace

Level& Level::operator+=(const Level& more) {
    if (more.count > 0) {
        const double all = count + more.count;
        const double mean = (count * power + more.count * more.power) / all;
        kurtosis = (count * kurtosis * power * power +
                    more.count * more.kurtosis * more.power * more.power) /
                   (all * mean * mean);
        power = mean;
        count = all;
    }
    return *this;
}

// By the first gain that keeps fourth powers within a float.
template <class Symbol> Level level_of(const Symbol* symbols, size_t count) {
    constexpr size_t kRun = 8192; // that the kernels sum at a time
    for (const float gain : {1.0F, 0x1p-50F, 0x1p50F, 0x1p-100F, 0x1p100F}) {
        simd::Moments sums{};
        for (size_t first = 0; first < count; first += kRun) {
            const simd::Moments run = moments(symbols + first, std::min(kRun, count - first), gain);
            sums = {sums.count + run.count, sums.second + run.second, sums.fourth + run.fourth};
        }
        if (sums.second > 0x1p-54 * sums.count && std::isfinite(sums.fourth)) {
            return {sums.count, sums.second / (sums.count * gain * gain),
                    sums.fourth * sums.count / (sums.second * sums.second)};
        }
    }
    return {};
}

bool shows_signal(const Level& level, double noise_kurtosis) {
    return share_by_kurtosis(level, noise_kurtosis) >
           least_visible_share(level.count, noise_kurtosis);
}

Channel by_moments(const Level& level, double noise_kurtosis, double point_energy) {
    const double least = std::min(0.5, least_visible_share(level.count, noise_kurtosis));
    // A few symbols look cleaner than they are.
    const double most = std::max(least, 1 - 4 / (level.count * level.count));
    const double share = std::clamp(share_by_kurtosis(level, noise_kurtosis), least, most);
    return split_power(level.power, share * level.power, point_energy);
}

Channel split_power(double power, double signal, double point_energy) {
    signal = std::clamp(signal, 1e-2 * power, (1 - 1e-6) * power);
    return {std::sqrt(signal / point_energy), power - signal};
}

bool has_changed(const Level& from, double count, double power) {
    // Most blocks are too near to need the logarithm.
    const double gap = power - from.power;
    return count * gap * gap > kAlarm * kLeastSpread * power * from.power &&
           change(from, count, power) > kAlarm;
}

template <class Symbol>
size_t onset(const Level& from, const Symbol* symbols, size_t count, size_t most) {
    const Level exact{1e9, from.power, from.kurtosis};
    Energy after;
    double largest = 0;
    size_t best = 0;
    for (size_t at = count; at-- > 0;) {
        after = after.with(symbols[at]);
        if (at < most && after.count > 0) {
            const double ratio = change(exact, after.count, after.sum / after.count);
            best = ratio > largest ? at : best;
            largest = std::max(largest, ratio);
        }
    }
    return best;
}

// Ever longer parts are searched, so that a short burst is not lost in a long silence.
template <class Symbol> size_t steady_length(const Symbol* symbols, size_t count) {
    const double threshold = kSplit * (kNoiseKurtosis<Symbol> - 1);
    std::vector<Energy> before(1);
    for (size_t end = 0; end < count;) {
        end = std::min(count, std::max<size_t>(64, 2 * end));
        before.reserve(end + 1);
        while (before.size() <= end) {
            before.push_back(before.back().with(symbols[before.size() - 1]));
        }
        size_t length = end;
        for (size_t split = 0; (split = best_split(before, length, threshold)) < length;) {
            length = split;
        }
        if (length < end) {
            return length;
        }
    }
    return count;
}

template Level level_of(const float*, size_t);
template Level level_of(const simd::Symbol*, size_t);
template size_t onset(const Level&, const float*, size_t, size_t);
template size_t onset(const Level&, const simd::Symbol*, size_t, size_t);
template size_t steady_length(const float*, size_t);
template size_t steady_length(const simd::Symbol*, size_t);

} // namespace gr::bmpgmdd
