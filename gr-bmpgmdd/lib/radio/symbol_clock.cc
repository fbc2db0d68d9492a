#include "radio/symbol_clock.h"

#include <cmath>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

// Relative to the segment's power, so that a loud burst does not outvote its neighbours.
std::complex<double> symbol_rate_line(const air::Sample* samples, size_t count) {
    double power[SymbolClock::kSamplesPerSymbol] = {};
    for (size_t i = 0; i < count; ++i) {
        power[i % SymbolClock::kSamplesPerSymbol] += std::norm(std::complex<double>(samples[i]));
    }
    const double total = std::accumulate(std::begin(power), std::end(power), 1e-300);
    return {(power[0] - power[2]) / total, (power[1] - power[3]) / total};
}

// Cubic, between at[0] and at[1].
air::Sample interpolate(const air::Sample* at, float x) {
    return at[-1] * (-x * (x - 1) * (x - 2) / 6) + at[0] * ((x + 1) * (x - 1) * (x - 2) / 2) +
           at[1] * (-(x + 1) * x * (x - 2) / 2) + at[2] * ((x + 1) * x * (x - 1) / 6);
}

} // namespace

SymbolClock::SymbolClock() : samples_(kSegment), lines_(kReach) {}

void SymbolClock::push(const air::Sample* samples, size_t count,
                       std::vector<air::Sample>& symbols) {
    for (size_t i = 0; i < count; ++i) {
        const bool usable = std::abs(samples[i].real()) + std::abs(samples[i].imag()) < 1e30F;
        samples_.push_back(usable ? samples[i] : 0);
    }
    size_t done = 0;
    for (size_t at = kSegment * (lines_.size() - kReach + 1); at + kSegment <= samples_.size();
         at += kSegment) {
        lines_.push_back(symbol_rate_line(&samples_[at], kSegment));
        if (lines_.size() > 2 * kReach) {
            done += kSegment;
            sample_segment(&samples_[done], symbols);
            lines_.pop_front();
        }
    }
    samples_.erase(samples_.begin(), samples_.begin() + static_cast<ptrdiff_t>(done));
}

void SymbolClock::flush(std::vector<air::Sample>& symbols) {
    const std::vector<air::Sample> silence((kReach + 1) * kSegment);
    push(silence.data(), silence.size(), symbols);
}

void SymbolClock::sample_segment(const air::Sample* segment, std::vector<air::Sample>& symbols) {
    const std::complex<double> line =
        std::accumulate(lines_.begin(), lines_.end(), std::complex<double>());
    const double peak = std::arg(line) / (2 * M_PI) * kSamplesPerSymbol;
    next_ += std::remainder(peak - next_, kSamplesPerSymbol);
    const double whole = std::floor(next_);
    const auto fraction = static_cast<float>(next_ - whole);
    auto at = static_cast<ptrdiff_t>(whole);
    for (; at < static_cast<ptrdiff_t>(kSegment); at += kSamplesPerSymbol) {
        symbols.push_back(interpolate(segment + at, fraction));
    }
    next_ = static_cast<double>(at - static_cast<ptrdiff_t>(kSegment)) + fraction;
}

} // namespace gr::bmpgmdd
