#pragma once

#include "modem/waveform.h"

#include <cstdint>
#include <optional>

namespace gr::bmpgmdd {

// Finds the preambles and the burst delimiter, and estimates their CFO, in two stages.
//
// The first is differential correlation, on the step in phase from each symbol to the next. A CFO
// turns all steps alike, so their correlation with the word's steps shows the word and, by its
// angle, the CFO. That is fast but noisy. So the second stage correlates the symbols themselves at
// each likely place, with each word and its conjugate, over the CFOs near that one. The peak of
// that periodogram is Rife and Boorstyn's maximum-likelihood estimate.
//
// Range: any gain, phase and CFO, which it gives but for whole symbol rates; from an Es/N0 of about
// 0 dB.
class SyncDetector {
public:
    // Multipath can show a word again within this many symbols. The strongest counts.
    static constexpr size_t kNearby = 8;
    static constexpr size_t kNeeded = waveform::kSyncSymbols + kNearby;

    struct Match {
        size_t position;
        double cfo; // in cycles a symbol
        waveform::Word word;
        bool is_inverted; // I and Q are swapped, which inverts the spectrum
        double strength;
        double snr = 0; // Es/N0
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
