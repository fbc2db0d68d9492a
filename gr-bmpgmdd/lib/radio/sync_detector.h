#pragma once

#include "radio/air_format.h"

namespace gr::bmpgmdd {

// Finds the sync word at any gain, phase and frequency. Products of neighbouring symbols, which
// a frequency offset only turns, pick out likely places; a coherent search then confirms each.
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
