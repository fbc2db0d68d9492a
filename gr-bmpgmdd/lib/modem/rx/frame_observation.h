#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd {

// The receiver's measurements of one frame. The struct is passed between blocks as the bytes of a
// tag, and each stage fills in its own fields. Each SNR is an Es/N0 as a ratio, not in dB.
struct FrameObservation {
    // A frame with a damaged header has no code bits, and none of the other fields applies to it.
    bool has_damaged_header() const { return code_bits == 0; }

    // The synchroniser sets these.
    int version = 0;
    // In format 3, the name of the code that the header signalled. The longest name has 62
    // characters.
    std::array<char, 64> code{};
    int bits_per_symbol = 0;
    size_t bytes = 0;
    size_t code_bits = 0;
    size_t symbols = 0;
    uint64_t start = 0; // in symbols
    double snr = 0;
    // The 10th and 90th percentiles of the SNR within the frame, which show fading.
    double low_snr = 0;
    double high_snr = 0;
    // The SNR of the sync word alone, which is valid even if the receiver has the wrong code or
    // modulation.
    double word_snr = 0;
    double cfo = 0;          // in symbol rates
    double clock_offset = 0; // as ClockOffset gives it
    double expected_error_rate = 0;
    bool lacks_end = false; // as in FoundFrame

    // The decoder sets these, as in its FrameReport.
    bool ok = false;
    bool plausible = false;
    int iterations = 0;
    int corrected = 0;

    // The deframer sets these.
    bool is_good = false;     // by its CRC
    uint64_t frames_lost = 0; // the total so far, including this frame and undetected frames
    uint64_t pattern_bits = 0;
    uint64_t pattern_errors = 0;
};

} // namespace gr::bmpgmdd
