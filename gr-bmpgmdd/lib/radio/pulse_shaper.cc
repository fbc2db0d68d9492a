#include "radio/pulse_shaper.h"

namespace gr::bmpgmdd {

PulseShaper::PulseShaper(const std::vector<float>& pulse, size_t phases, double samples_per_symbol)
    : table_(pulse, phases), samples_per_symbol_(samples_per_symbol) {
    restart();
}

void PulseShaper::restart() {
    symbols_.assign(span() - 1, 0);
    done_ = 0;
}

uint64_t PulseShaper::samples_in(uint64_t symbols) const {
    return static_cast<uint64_t>(std::ceil(static_cast<double>(symbols) * samples_per_symbol_));
}

void PulseShaper::push(const Sample* symbols, size_t count, Sample* samples) {
    symbols_.insert(symbols_.end(), symbols, symbols + count);
    if (samples_per_symbol_ == std::floor(samples_per_symbol_) &&
        std::fmod(table_.phases(), samples_per_symbol_) == 0) {
        shape_in_step(count, samples);
    } else {
        const double step = 1 / samples_per_symbol_;
        uint64_t sample = samples_in(done_);
        for (size_t i = 0; i < count; ++i) {
            for (const uint64_t end = samples_in(done_ + i + 1); sample < end; ++sample) {
                *samples++ = sample_at(&symbols_[i], static_cast<double>(sample) * step -
                                                         static_cast<double>(done_ + i));
            }
        }
    }
    done_ += count;
    symbols_.erase(symbols_.begin(), symbols_.begin() + static_cast<ptrdiff_t>(count));
}

// Where every sample falls on a phase of the table.
void PulseShaper::shape_in_step(size_t count, Sample* samples) {
    const size_t step = table_.phases() / static_cast<size_t>(samples_per_symbol_);
    for (size_t i = 0; i < count; ++i) {
        for (size_t phase = 0; phase < table_.phases(); phase += step) {
            *samples++ = table_.filter(&symbols_[i], phase);
        }
    }
}

// `time` is from 0 to 1, after the newest of `span()` symbols.
Sample PulseShaper::sample_at(const Sample* symbols, double time) const {
    const double place = std::clamp(time, 0.0, 1 - 1e-9) * static_cast<double>(table_.phases());
    const auto phase = static_cast<size_t>(place);
    const Sample before = table_.filter(symbols, phase);
    return before + static_cast<float>(place - static_cast<double>(phase)) *
                        (table_.filter(symbols, phase + 1) - before);
}

} // namespace gr::bmpgmdd
