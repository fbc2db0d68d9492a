#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// What the receiver measured on one frame. Each SNR is an Es/N0, and not in dB.
struct FrameObservation {
    uint64_t start = 0; // in symbols
    double snr = 0;
    // The 10th and 90th percentiles of the SNR within the frame, which show fading.
    double low_snr = 0;
    double high_snr = 0;
    // The SNR of its sync word alone, which needs neither the right code nor the right modulation.
    double word_snr = 0;
    double cfo = 0;          // in symbol rates
    double clock_offset = 0; // as ClockOffset gives it
    double expected_error_rate = 0;
    bool lacks_end = false; // as in FoundFrame
    bool is_good = false;   // by its CRC
};

// Sets `low_snr` and `high_snr` from a frame's LLRs, in the order of the symbols.
void observe_fading(const float* llrs, size_t count, int bits_per_symbol, FrameObservation& frame);

} // namespace gr::bmpgmdd
