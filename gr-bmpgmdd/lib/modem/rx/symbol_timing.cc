#include "modem/rx/symbol_timing.h"

#include <numeric>

namespace gr::bmpgmdd {

SymbolTiming::SymbolTiming(size_t block, double samples_per_symbol)
    : block_(static_cast<double>(block)), period_(samples_per_symbol), origin_(-block_ * kReach) {}

SymbolTiming::Symbols SymbolTiming::take(Sample line) {
    // Noise passes this once in 400 windows, and a signal at an Es/N0 of 1 dB nine times in ten.
    constexpr float kPresent = 6;
    std::rotate(lines_.begin(), lines_.begin() + 1, lines_.end());
    lines_.back() = line;
    const Sample sum = std::accumulate(lines_.begin(), lines_.end(), Sample());
    if (power_of(sum) > kPresent * static_cast<float>(lines_.size())) {
        // Moving to the nearest symbol follows a clock error.
        next_ += wrapped(-cycles_of(sum) * period_ - origin_ - next_, period_);
    }
    const Symbols symbols{next_, static_cast<size_t>(std::ceil((block_ - next_) / period_))};
    next_ += static_cast<double>(symbols.count) * period_ - block_;
    origin_ = wrapped(origin_ + block_, period_);
    return symbols;
}

} // namespace gr::bmpgmdd
