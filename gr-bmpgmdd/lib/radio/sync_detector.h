#pragma once

#include "radio/air_signal.h"

#include <cstdint>
#include <optional>

namespace gr::bmpgmdd {

// Finds the sync words at any gain, phase and frequency, in two stages.
//
// The first looks at the step in phase from each symbol to the next. A frequency offset turns all
// steps alike, so their correlation with the word's steps shows the word and, by its angle, the
// offset. That is cheap but noisy. So the second stage correlates the symbols themselves at each
// likely place, with each word and its mirror image, over the frequencies near that one. It holds
// from an Es/N0 of about 0 dB.
class SyncDetector {
public:
    // An echo can show a word again within this many symbols. The strongest counts.
    static constexpr size_t kNearby = 8;
    static constexpr size_t kNeeded = air::kSyncSymbols + kNearby;

    struct Match {
        size_t position;
        double frequency; // in cycles a symbol
        air::Word word;
        bool is_mirrored; // the spectrum is inverted
        double strength;
    };

    SyncDetector();

    // The first word that has `kNeeded` symbols from its start.
    std::optional<Match> find(const Sample* symbols, size_t count);

private:
    void correlate_steps(const Sample* symbols, size_t places);

    std::vector<int8_t> word_steps_;
    Samples phasors_;
    std::vector<int8_t> steps_; // real and imaginary parts in turn
    std::vector<int16_t> sums_;
};

} // namespace gr::bmpgmdd
