#include "modem/rx/spectrum.h"

#include "simd/modem/kernels.h"

namespace gr::bmpgmdd {

size_t Spectrum::size_for(double samples_per_symbol) {
    return 16 * static_cast<size_t>(std::lround(samples_per_symbol * kBlockSymbols / 16));
}

// The window tapers only an eighth of the block at each end, which rejects adjacent signals and
// wastes few samples.
Spectrum::Spectrum(size_t size, Transform transform)
    : transform_(std::move(transform)), window_(size, 1), bins_(size), phasors_(size) {
    for (size_t i = 0; i < size / 8; ++i) {
        const double rise =
            std::sin(4 * M_PI * (static_cast<double>(i) + 0.5) / static_cast<double>(size));
        window_[i] = window_[size - 1 - i] = static_cast<float>(rise * rise);
    }
}

void Spectrum::take(const Sample* block) {
    for (size_t i = 0; i < size(); ++i) {
        bins_[i] = block[i] * window_[i];
    }
    transform_(bins_.data());
    simd::modem_kernels().phasors(bins_.data(), size(), phasors_.data());
}

} // namespace gr::bmpgmdd
