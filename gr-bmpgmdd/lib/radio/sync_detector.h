#pragma once

#include "radio/air_format.h"

namespace gr::bmpgmdd {

// Finds the sync word at any gain, phase and frequency, in two stages.
//
// The first looks at the step in phase from each symbol to the next. A frequency offset turns all
// steps alike, so their correlation with the word's steps shows the word and, by its angle, the
// offset. That is cheap but noisy. So the second stage correlates the symbols themselves at each
// likely place, over the frequencies near that one. It holds from an Es/N0 of about 0 dB.
class SyncDetector {
public:
    struct Match {
        size_t position;
        double frequency; // in cycles a symbol
    };

    SyncDetector();

    // The first sync word that lies wholly in the symbols.
    std::optional<Match> find(const air::Sample* symbols, size_t count);

private:
    std::optional<double> confirm(const air::Sample* symbols, double rough_frequency) const;

    std::array<float, air::kSyncSymbols> word_;
    std::vector<float> steps_; // real and imaginary parts in turn
};

} // namespace gr::bmpgmdd
