#include "channel/estimation/level.h"

#include "channel/estimation/tuning.h"
#include "simd/channel/kernels.h"

#include <array>
#include <cfloat>

namespace gr::bmpgmdd {
namespace {

// Returns the signal's fraction of the power, assuming that all points have the same magnitude.
double signal_fraction(const Level& level) {
    return std::sqrt(
        std::clamp(level.is_complex ? 2 - level.kurtosis : (3 - level.kurtosis) / 2, 0.0, 1.0));
}

// Returns the signal fraction at which the kurtosis is three standard deviations from the kurtosis
// of noise.
double least_detectable_fraction(const Level& level) {
    return std::sqrt(3 * (level.is_complex ? 2 : std::sqrt(6)) / std::sqrt(level.count));
}

} // namespace

Level& Level::operator+=(const Level& more) {
    if (more.count > 0) {
        const double all = count + more.count;
        const double shift = more.offset - offset;
        const double second =
            count * power + more.count * (more.power + shift * shift * count / all);
        const double fourth =
            count * kurtosis * power * power + more.count * more.kurtosis * more.power * more.power;
        const double mean = offset + shift * more.count / all;
        *this = {all, 0, second / all, fourth * all / (second * second), more.is_complex, mean};
    }
    return *this;
}

bool Level::shows_signal() const {
    return signal_fraction(*this) > least_detectable_fraction(*this);
}

Channel Level::by_moments(double point_energy) const {
    const double least = std::min(0.5, least_detectable_fraction(*this));
    // A small number of symbols overestimates the SNR. The limit of 60 dB keeps the LLRs of a clean
    // signal finite.
    const double most = std::max(least, 1 - std::max(1e-6, 4 / (count * count)));
    const double signal = power * std::clamp(signal_fraction(*this), least, most);
    return {std::sqrt(signal / point_energy), (power - signal) * (is_complex ? 1 : 2)};
}

double Level::outlier_limit() const {
    const double share = signal_fraction(*this);
    const double deviation = std::sqrt(std::max(1e-3, 1 - share) / (is_complex ? 2 : 1));
    return std::sqrt(power) * (std::sqrt(share) + tuning::kOutlierDeviations * deviation);
}

// This is the generalised likelihood ratio test, for powers that have a gamma distribution.
bool Level::differs_from(const Level& later) const {
    const double threshold = tuning::kAlarm * std::clamp(kurtosis - 1, tuning::kLeastSpread, 2.0) *
                             (count + later.count) / (count * later.count);
    const double ratio = later.power / power;
    // The first test avoids the logarithm for most blocks.
    return !((ratio - 1) * (ratio - 1) < threshold * ratio ||
             ratio - 1 - std::log(ratio) < threshold);
}

Level level_below(double limit, SymbolSpan symbols, double offset) {
    const auto gain = static_cast<float>(std::clamp<double>(1 / limit, FLT_MIN, FLT_MAX));
    const simd::Moments sums =
        symbols.is_complex()
            ? simd::channel_kernels().complex_moments(symbols.complexes(), symbols.size(), gain)
            : simd::channel_kernels().real_moments(symbols.reals(), symbols.size(), gain,
                                                   static_cast<float>(offset));
    if (sums.count == 0) {
        return {0, sums.outliers};
    }
    const double power = sums.second / (sums.count * gain * gain);
    const double kurtosis = sums.fourth * sums.count / (sums.second * sums.second);
    return {sums.count, sums.outliers, power, kurtosis, symbols.is_complex(), offset};
}

std::complex<double> mean_below(double limit, SymbolSpan symbols, double offset) {
    std::complex<double> sum = 0;
    double count = 1e-9;
    for (size_t i = 0; i < symbols.size(); ++i) {
        const std::complex<double> y = std::complex<double>(symbols[i]) - offset;
        if (y.real() * y.real() + y.imag() * y.imag() < limit * limit && !is_erasure(symbols[i])) {
            sum += y;
            ++count;
        }
    }
    return offset + sum / count;
}

Level level_of(SymbolSpan symbols, bool has_offset) {
    // Impulses would have to occur in each of four groups of symbols to raise the smallest of the
    // groups' peaks.
    std::array<float, 4> peaks{};
    size_t count = 0;
    for (size_t i = 0; i < symbols.size(); ++i) {
        if (!is_erasure(symbols[i])) {
            float& peak = peaks[count++ % 4];
            peak = std::max({peak, std::abs(symbols[i].real()), std::abs(symbols[i].imag())});
            i += symbols.size() / 32;
        }
    }
    std::sort(peaks.begin(), peaks.end());
    double limit = tuning::kImpulsePeak * (count < 16 ? peaks.back() : peaks.front());
    Level level;
    for (int round = 0; round < 4 && count > 0; ++round) {
        const double before = level.count;
        level = level_below(limit, symbols,
                            has_offset ? mean_below(limit, symbols, level.offset).real() : 0);
        if (level.count == before || level.count == 0) {
            break;
        }
        limit = level.outlier_limit();
    }
    return level;
}

} // namespace gr::bmpgmdd
