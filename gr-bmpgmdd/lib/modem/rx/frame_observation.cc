#include "modem/rx/frame_observation.h"

#include "modem/samples.h"

namespace gr::bmpgmdd {

void observe_fading(const float* llrs, size_t count, int bits_per_symbol, FrameObservation& frame) {
    // Over this many symbols, noise moves the estimate by about 0.4 dB at the lowest SNR.
    constexpr size_t kPartSymbols = 512;
    const size_t parts = std::max<size_t>(1, count / bits_per_symbol / kPartSymbols);
    const size_t pairs = count / parts / 2;
    std::vector<double> snrs(parts);
    for (size_t part = 0; part < parts; ++part) {
        const auto* values = reinterpret_cast<const Sample*>(llrs) + part * pairs;
        const double square =
            correlate(values, values, pairs).real() / static_cast<double>(2 * pairs);
        // An LLR has the mean m = 4 Es/N0 / bits and the variance 2 m, so its square is m^2 + 2 m.
        snrs[part] = (std::sqrt(1 + square) - 1) * bits_per_symbol / 4;
    }
    std::sort(snrs.begin(), snrs.end());
    frame.low_snr = snrs[parts / 10];
    frame.high_snr = snrs[parts - 1 - parts / 10];
}

} // namespace gr::bmpgmdd
