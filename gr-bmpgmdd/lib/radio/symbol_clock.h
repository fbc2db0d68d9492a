#pragma once

#include "radio/air_format.h"

#include <deque>

namespace gr::bmpgmdd {

// Symbol timing, after Oerder and Meyr: the power of the matched filter's output has a line at the
// symbol rate, whose phase says where the symbols are. It is averaged over a window centred on each
// symbol, so there is no loop to pull in after noise or a gap, and no need of the carrier.
//
// The mean over the same window is the radio's DC offset, since the symbols are scrambled. It is
// taken out.
class SymbolClock {
public:
    static constexpr int kSamplesPerSymbol = 4;

    SymbolClock();

    // Both add symbols to `symbols`. They lag the samples by half the window.
    void push(const air::Sample* samples, size_t count, std::vector<air::Sample>& symbols);
    void flush(std::vector<air::Sample>& symbols);

private:
    static constexpr size_t kSegment = 32 * kSamplesPerSymbol;
    static constexpr size_t kReach = 12; // segments to each side

    struct Measures {
        std::complex<double> line;
        std::complex<double> mean;
    };

    static Measures measure(const air::Sample* segment);
    void sample_segment(const air::Sample* segment, std::vector<air::Sample>& symbols);

    std::vector<air::Sample> samples_; // from one segment before the next to be sampled
    std::deque<Measures> window_;
    double next_ = 0; // the time of the next symbol, in samples from the start of that segment
};

} // namespace gr::bmpgmdd
