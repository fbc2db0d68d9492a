#include "modem/rx/front_end.h"

#include "codes/require.h"

#include <utility>

namespace gr::bmpgmdd {

FrontEnd::FrontEnd(const std::vector<float>& pulse, size_t phases, double samples_per_symbol,
                   double rolloff, Transform transform)
    : samples_per_symbol_(samples_per_symbol),
      spectrum_(Spectrum::size_for(samples_per_symbol), std::move(transform)),
      spurs_(spectrum_.size()), coarse_cfo_(spectrum_.size(), samples_per_symbol, rolloff),
      clock_(static_cast<double>(spectrum_.size()) / samples_per_symbol),
      timing_(spectrum_.size(), samples_per_symbol), filter_(pulse, phases),
      filter_delay_(static_cast<double>(pulse.size() - 1) / 2 / static_cast<double>(phases)),
      samples_(4 * kKeptBlocks * spectrum_.size()), newest_((kKeptBlocks - 1) * spectrum_.size()) {
    require(filter_.span() < spectrum_.size(), "the pulse is longer than a block");
}

void FrontEnd::push(const Sample* samples, size_t count, Samples& symbols) {
    while (count > 0) {
        const size_t run = std::min(count, spectrum_.size() - filled_);
        const auto* from = reinterpret_cast<const float*>(samples);
        // A larger value would make the powers overflow, so it is replaced by zero. So is NaN.
        std::transform(from, from + 2 * run, reinterpret_cast<float*>(block(0) + filled_),
                       [](float part) { return std::abs(part) < 1e14F ? part : 0; });
        samples += run;
        count -= run;
        filled_ += run;
        if (filled_ == spectrum_.size()) {
            take_block(symbols);
            filled_ = 0;
        }
    }
}

void FrontEnd::flush(Samples& symbols) {
    const Samples silence(kKeptBlocks * spectrum_.size());
    push(silence.data(), silence.size(), symbols);
}

void FrontEnd::take_block(Samples& symbols) {
    spurs_.cancel(block(0));
    spectrum_.take(block(0));
    spurs_.watch(spectrum_);
    const Samples& lines = coarse_cfo_.take(spectrum_, clock_.offset());
    clock_.take(lines);
    const SymbolTiming::Symbols times = timing_.take(lines.front(), clock_.offset());
    // A block is mixed as late as the filter allows, so that the CFO estimate is at its best.
    mix_down(block(SymbolTiming::kReach - 1));
    sample(block(SymbolTiming::kReach), times, symbols);

    newest_ += spectrum_.size();
    if (newest_ == samples_.size()) {
        const auto kept = static_cast<ptrdiff_t>((kKeptBlocks - 1) * spectrum_.size());
        newest_ =
            std::copy(samples_.end() - kept, samples_.end(), samples_.begin()) - samples_.begin();
    }
}

void FrontEnd::mix_down(Sample* samples) {
    earlier_cfo_ = std::exchange(cfo_, coarse_cfo_.cfo());
    const double step = -cfo_ / samples_per_symbol_;
    mix(samples, spectrum_.size(), turn(mixer_phase_), step);
    mixer_phase_ = wrapped(mixer_phase_ + step * static_cast<double>(spectrum_.size()));
}

void FrontEnd::sample(const Sample* samples, SymbolTiming::Symbols times, Samples& symbols) {
    symbols.resize(symbols.size() + times.count);
    Sample* const out = &symbols[symbols.size() - times.count];
    filter_.filter(samples - (filter_.span() - 1), times.first + filter_delay_, times.period,
                   times.count, out);

    // The CFO is restored by counting symbols, and not from the symbol times, which have jitter.
    mix(out, times.count, turn(restored_phase_), earlier_cfo_);
    const auto count = static_cast<double>(times.count);
    const double into_next =
        (times.first - static_cast<double>(spectrum_.size())) / times.period + count;
    restored_phase_ =
        wrapped(restored_phase_ + earlier_cfo_ * (count - into_next) + cfo_ * into_next);
}

} // namespace gr::bmpgmdd
