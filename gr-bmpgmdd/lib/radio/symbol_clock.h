#pragma once

#include "radio/samples.h"

#include <array>

namespace gr::bmpgmdd {

// Says when the symbols of a block are, from the timing lines of the blocks around it.
//
// The window is centred, over 800 symbols, so there is no loop to pull in after noise or a gap.
// Where the lines show no signal, the clock runs on: at an error of 100 ppm it bears a gap of 3,000
// symbols.
class SymbolClock {
public:
    // In blocks: how far the answers lag the lines.
    static constexpr size_t kReach = 6;

    // In samples from the start of a block. The first can lie half a symbol before it.
    struct Symbols {
        double first;
        size_t count;
    };

    SymbolClock(size_t block, double samples_per_symbol);

    Symbols take(Sample line);

private:
    double block_;
    double period_;
    std::array<Sample, 2 * kReach + 1> lines_{};
    double origin_; // the time of the block, less whole symbols
    double next_ = 0;
};

} // namespace gr::bmpgmdd
