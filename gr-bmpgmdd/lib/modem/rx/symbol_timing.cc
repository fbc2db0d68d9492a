#include "modem/rx/symbol_timing.h"

namespace gr::bmpgmdd {

SymbolTiming::SymbolTiming(size_t block, double samples_per_symbol)
    : block_(static_cast<double>(block)), period_(samples_per_symbol), origin_(-block_ * kReach) {}

SymbolTiming::Symbols SymbolTiming::take(Sample line, double clock_offset) {
    // Noise exceeds this threshold once in 400 windows. A signal at an Es/N0 of 1 dB exceeds it in
    // nine windows out of ten.
    constexpr float kPresent = 6;
    std::rotate(lines_.begin(), lines_.begin() + 1, lines_.end());
    lines_.back() = line;
    // The clock offset rotates the lines, so each line is rotated forward to the newest block.
    const double turns_per_block = clock_offset * block_ / period_;
    const Sample step = turn(turns_per_block);
    Sample sum;
    for (const Sample earlier : lines_) {
        sum = sum * step + earlier;
    }
    const double period = period_ / (1 + clock_offset);
    if (power_of(sum) > kPresent * static_cast<float>(lines_.size())) {
        // The sum has the phase at the centre of the newest block, and the phase at the start of
        // the middle block is needed. Moving to the nearest symbol tracks the residual clock
        // offset.
        const double phase = cycles_of(sum) - (kReach + 0.5) * turns_per_block;
        next_ += wrapped(-phase * period_ - origin_ - next_, period_);
    }
    const Symbols symbols{next_, period, static_cast<size_t>(std::ceil((block_ - next_) / period))};
    next_ += static_cast<double>(symbols.count) * period - block_;
    origin_ = wrapped(origin_ + block_, period_);
    return symbols;
}

} // namespace gr::bmpgmdd
