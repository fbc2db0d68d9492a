#pragma once

#include "modem/waveform.h"

#include <cstdint>
#include <optional>

namespace gr::bmpgmdd {

// Finds the preambles and the burst delimiter, and estimates their CFO, in two stages.
//
// The first stage is differential correlation, which uses the phase step from each symbol to the
// next. A CFO rotates all steps equally. So the magnitude of their correlation with the sync word's
// steps detects the word, and its angle gives the CFO. This stage is fast but noisy.
//
// At each likely position, the second stage correlates the symbols themselves with each sync word
// and its conjugate, over the CFOs near the first estimate. The peak of that periodogram is Rife
// and Boorstyn's maximum-likelihood estimate.
//
// Range: any gain, phase and CFO, from an Es/N0 of about 0 dB. The CFO is estimated modulo the
// symbol rate.
class SyncDetector {
public:
    // Multipath can repeat a sync word within this many symbols. The strongest match is used.
    static constexpr size_t kNearby = 8;
    static constexpr size_t kNeeded = waveform::kSyncSymbols + kNearby;

    struct Match {
        size_t position;
        double cfo; // in cycles per symbol
        waveform::Word word;
        bool is_inverted; // I and Q are swapped, which inverts the spectrum
        double strength;
        double snr = 0; // Es/N0
    };

    SyncDetector();

    // Returns the first sync word that has at least `kNeeded` symbols available from its start.
    std::optional<Match> find(const Sample* symbols, size_t count);

private:
    void correlate_steps(const Sample* symbols, size_t places);

    std::vector<int8_t> word_steps_;
    Samples phasors_;
    std::vector<int8_t> steps_; // real and imaginary parts in turn
    std::vector<int16_t> sums_;
};

} // namespace gr::bmpgmdd
