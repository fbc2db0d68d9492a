#pragma once

#include "modem/samples.h"

#include <array>

namespace gr::bmpgmdd {

// Estimates the times of a block's symbols by Oerder and Meyr's feedforward estimator. The timing
// is the phase of the spectral line at the symbol rate, which CoarseCfo measures in each block.
//
// The lines are summed over a centred window of 800 symbols, so there is no loop that must
// reacquire after noise or a gap.
//
// Range: any delay, from an Es/N0 of about 1 dB. While the lines show no signal, the clock runs
// freely. With an unknown clock offset of 100 ppm, the estimator tolerates a gap of 3,000 symbols.
class SymbolTiming {
public:
    // The times that `take` returns are those of the block that came this many blocks earlier.
    static constexpr size_t kReach = 6;

    // Times are in samples from the start of a block. The first symbol can lie up to half a symbol
    // before that start.
    struct Symbols {
        double first;
        double period;
        size_t count;
    };

    SymbolTiming(size_t block, double samples_per_symbol);

    Symbols take(Sample line, double clock_offset);

private:
    double block_;
    double period_;
    std::array<Sample, 2 * kReach + 1> lines_{};
    double origin_; // the time of the block, modulo the symbol period
    double next_ = 0;
};

} // namespace gr::bmpgmdd
