#include "radio/pulse_shaper.h"

#include "simd/matrix.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

// Symbols that are summed side by side, so that the compiler can use vectors.
constexpr size_t kAbreast = 2;

} // namespace

PulseShaper::PulseShaper(const std::vector<float>& pulse, size_t phases, double samples_per_symbol)
    : phases_(phases), span_(simd::padded((pulse.size() + phases - 1) / phases, kAbreast)),
      samples_per_symbol_(samples_per_symbol) {
    for (size_t phase = 0; phase <= phases; ++phase) {
        for (size_t age = span_; age-- > 0;) {
            const size_t at = age * phases + phase;
            taps_.insert(taps_.end(), 2, at < pulse.size() ? pulse[at] : 0);
        }
    }
    restart();
}

void PulseShaper::restart() {
    symbols_.assign(span_ - 1, 0);
    done_ = 0;
}

uint64_t PulseShaper::samples_in(uint64_t symbols) const {
    return static_cast<uint64_t>(std::ceil(static_cast<double>(symbols) * samples_per_symbol_));
}

void PulseShaper::push(const air::Sample* symbols, size_t count, air::Sample* samples) {
    symbols_.insert(symbols_.end(), symbols, symbols + count);
    const double step = 1 / samples_per_symbol_;
    uint64_t sample = samples_in(done_);
    for (size_t i = 0; i < count; ++i, ++done_) {
        for (const uint64_t end = samples_in(done_ + 1); sample < end; ++sample) {
            *samples++ = sample_at(&symbols_[i],
                                   static_cast<double>(sample) * step - static_cast<double>(done_));
        }
    }
    symbols_.erase(symbols_.begin(), symbols_.begin() + static_cast<ptrdiff_t>(count));
}

// `time` is from 0 to 1, after the newest of `span_` symbols.
air::Sample PulseShaper::sample_at(const air::Sample* symbols, double time) const {
    const double place = std::clamp(time, 0.0, 1 - 1e-9) * static_cast<double>(phases_);
    const auto phase = static_cast<int>(place);
    const auto share = static_cast<float>(place - phase);
    const float* before = &taps_[2 * span_ * phase];
    const float* after = before + 2 * span_;
    const auto* parts = reinterpret_cast<const float*>(symbols);
    float sums[2 * kAbreast] = {};
    for (size_t first = 0; first < 2 * span_; first += 2 * kAbreast) {
        for (size_t lane = 0; lane < 2 * kAbreast; ++lane) {
            const size_t i = first + lane;
            sums[lane] += parts[i] * (before[i] + share * (after[i] - before[i]));
        }
    }
    return {sums[0] + sums[2], sums[1] + sums[3]};
}

} // namespace gr::bmpgmdd
