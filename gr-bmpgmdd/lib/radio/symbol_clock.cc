#include "radio/symbol_clock.h"

#include <cmath>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

// Cubic, between at[0] and at[1].
air::Sample interpolate(const air::Sample* at, float x) {
    return at[-1] * (-x * (x - 1) * (x - 2) / 6) + at[0] * ((x + 1) * (x - 1) * (x - 2) / 2) +
           at[1] * (-(x + 1) * x * (x - 2) / 2) + at[2] * ((x + 1) * x * (x - 1) / 6);
}

} // namespace

SymbolClock::SymbolClock() : samples_(kSegment), window_(kReach) {}

void SymbolClock::push(const air::Sample* samples, size_t count,
                       std::vector<air::Sample>& symbols) {
    for (size_t i = 0; i < count; ++i) {
        const bool usable = std::abs(samples[i].real()) + std::abs(samples[i].imag()) < 1e30F;
        samples_.push_back(usable ? samples[i] : 0);
    }
    size_t done = 0;
    for (size_t at = kSegment * (window_.size() - kReach + 1); at + kSegment <= samples_.size();
         at += kSegment) {
        window_.push_back(measure(&samples_[at]));
        if (window_.size() > 2 * kReach) {
            done += kSegment;
            sample_segment(&samples_[done], symbols);
            window_.pop_front();
        }
    }
    samples_.erase(samples_.begin(), samples_.begin() + static_cast<ptrdiff_t>(done));
}

void SymbolClock::flush(std::vector<air::Sample>& symbols) {
    const std::vector<air::Sample> silence((kReach + 1) * kSegment);
    push(silence.data(), silence.size(), symbols);
}

SymbolClock::Measures SymbolClock::measure(const air::Sample* segment) {
    double power[kSamplesPerSymbol] = {};
    std::complex<double> sum;
    for (size_t i = 0; i < kSegment; ++i) {
        const std::complex<double> sample = segment[i];
        power[i % kSamplesPerSymbol] += std::norm(sample);
        sum += sample;
    }
    // The line is one bin of a four-point DFT of the power at each place in a symbol.
    // Relative to the segment's power, so that a loud burst does not outvote its neighbours.
    const double total = std::accumulate(std::begin(power), std::end(power), 1e-300);
    return {{(power[0] - power[2]) / total, (power[1] - power[3]) / total}, sum / double{kSegment}};
}

void SymbolClock::sample_segment(const air::Sample* segment, std::vector<air::Sample>& symbols) {
    std::complex<double> line;
    std::complex<double> means;
    for (const Measures& measures : window_) {
        line += measures.line;
        means += measures.mean;
    }
    const air::Sample offset(means / static_cast<double>(window_.size()));
    const double peak = std::arg(line) / (2 * M_PI) * kSamplesPerSymbol;
    // The symbols are where the power peaks. Moving to the nearest peak follows a clock error.
    next_ += std::remainder(peak - next_, kSamplesPerSymbol);
    const double whole = std::floor(next_);
    const auto fraction = static_cast<float>(next_ - whole);
    auto at = static_cast<ptrdiff_t>(whole);
    for (; at < static_cast<ptrdiff_t>(kSegment); at += kSamplesPerSymbol) {
        symbols.push_back(interpolate(segment + at, fraction) - offset);
    }
    next_ = static_cast<double>(at - static_cast<ptrdiff_t>(kSegment)) + fraction;
}

} // namespace gr::bmpgmdd
