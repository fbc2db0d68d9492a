#include "modem/tx/pulse_shaper.h"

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
    const double step = 1 / samples_per_symbol_;
    const double first = static_cast<double>(samples_in(done_)) * step - static_cast<double>(done_);
    // The last sample's time can round up to the next symbol. A zero replaces that symbol, whose
    // first tap is negligible.
    symbols_.emplace_back();
    table_.filter(symbols_.data(), std::max(0.0, first), step, samples_for(count), samples);
    symbols_.pop_back();
    done_ += count;
    symbols_.erase(symbols_.begin(), symbols_.begin() + static_cast<ptrdiff_t>(count));
}

} // namespace gr::bmpgmdd
