#include "modem/rx/clock_offset.h"

namespace gr::bmpgmdd {
namespace {

// The step between angles is in turns per block. The window's peak is two steps wide, and the
// angles span 0.8 of a turn.
constexpr double kAngleStep = 0.01;
constexpr size_t kZeroAngle = 40;

constexpr float kLineDecay = 15.0F / 16;
constexpr uint64_t kBlocksPerUpdate = 4;

// A peak above this power indicates a signal. The unit is the mean power on noise. Noise exceeds
// the threshold at some angle and CFO about once in 10^10 symbols.
constexpr float kClearPeak = 23;

// The estimate jumps to a peak that has kFarPeak times the power at the current estimate. Otherwise
// the estimate moves by a fraction of the distance, which averages over 4,000 symbols.
constexpr float kFarPeak = 2;
constexpr double kFollowedFraction = 1.0 / 16;

} // namespace

ClockOffset::ClockOffset(double symbols_per_block) : symbols_per_block_(symbols_per_block) {
    for (size_t angle = 0; angle < kAngles; ++angle) {
        const Sample step =
            kLineDecay * turn((static_cast<double>(angle) - kZeroAngle) * kAngleStep);
        steps_.real[angle] = step.real();
        steps_.imaginary[angle] = step.imag();
    }
}

void ClockOffset::take(const Samples& lines) {
    periodograms_.resize(lines.size());
    for (size_t i = 0; i < lines.size(); ++i) {
        // The tiny term keeps digital silence from decaying into slow denormal numbers.
        const Sample line = lines[i] + 1e-10F;
        const Periodogram before = periodograms_[i];
        for (size_t at = 0; at < kAngles; ++at) {
            const Sample sum = Sample(before.real[at], before.imaginary[at]) *
                                   Sample(steps_.real[at], steps_.imaginary[at]) +
                               line;
            periodograms_[i].real[at] = sum.real();
            periodograms_[i].imaginary[at] = sum.imag();
        }
    }
    if (++blocks_ % kBlocksPerUpdate == 0) {
        steer();
    }
}

void ClockOffset::steer() {
    const Periodogram* best = nullptr;
    size_t peak = 0;
    float highest = kClearPeak / (1 - kLineDecay * kLineDecay);
    for (const Periodogram& periodogram : periodograms_) {
        for (size_t angle = 0; angle < kAngles; ++angle) {
            if (periodogram.power(angle) > highest) {
                highest = periodogram.power(angle);
                best = &periodogram;
                peak = angle;
            }
        }
    }
    // A peak at either end of the range is the skirt of a peak beyond the range.
    if (best == nullptr || peak == 0 || peak + 1 == kAngles) {
        return;
    }
    // The window's peak is Lorentzian, so its reciprocal is a parabola.
    const double below = highest / best->power(peak - 1) - 1;
    const double above = highest / best->power(peak + 1) - 1;
    const double top = static_cast<double>(peak) + (below - above) / (2 * (below + above) + 1e-9);
    const double found = (top - kZeroAngle) * kAngleStep;

    const auto own = static_cast<size_t>(std::lround(turns_per_block_ / kAngleStep + kZeroAngle));
    const bool is_far = highest > kFarPeak * best->power(own);
    turns_per_block_ += (is_far ? 1 : kFollowedFraction) * (found - turns_per_block_);
}

} // namespace gr::bmpgmdd
