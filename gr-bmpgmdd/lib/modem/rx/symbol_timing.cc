#include "modem/rx/symbol_timing.h"

namespace gr::bmpgmdd {

SymbolTiming::SymbolTiming(size_t block, double samples_per_symbol)
    : block_(static_cast<double>(block)), period_(samples_per_symbol), origin_(-block_ * kReach) {}

SymbolTiming::Symbols SymbolTiming::take(Sample line, double clock_offset) {
    // Noise passes this once in 400 windows, and a signal at an Es/N0 of 1 dB nine times in ten.
    constexpr float kPresent = 6;
    std::rotate(lines_.begin(), lines_.begin() + 1, lines_.end());
    lines_.back() = line;
    // The clock offset turns the lines, so each is turned to where it would be by now.
    const double turns_per_block = clock_offset * block_ / period_;
    const Sample step = turn(turns_per_block);
    Sample sum;
    for (const Sample earlier : lines_) {
        sum = sum * step + earlier;
    }
    const double period = period_ / (1 + clock_offset);
    if (power_of(sum) > kPresent * static_cast<float>(lines_.size())) {
        // The sum has the phase of the newest block's centre, and that of the middle block's start
        // is wanted. Moving to the nearest symbol follows what is left of the clock offset.
        const double phase = cycles_of(sum) - (kReach + 0.5) * turns_per_block;
        next_ += wrapped(-phase * period_ - origin_ - next_, period_);
    }
    const Symbols symbols{next_, period, static_cast<size_t>(std::ceil((block_ - next_) / period))};
    next_ += static_cast<double>(symbols.count) * period - block_;
    origin_ = wrapped(origin_ + block_, period_);
    return symbols;
}

} // namespace gr::bmpgmdd
