#pragma once

#include <cstdint>

#include "modem/polyphase_filter.h"

namespace gr::bmpgmdd {

// Converts the symbols of one burst to samples, at any number of samples per symbol. Unlike a
// continuous resampler, the shaper knows the length of the burst in advance, and holds no samples
// back at the end.
//
// The pulse is tabulated at a fixed number of phases per symbol, and each sample uses the nearest
// phase.
class PulseShaper {
public:
    // `pulse` has `phases` values per symbol.
    PulseShaper(const std::vector<float>& pulse, size_t phases, double samples_per_symbol);

    // Begins a burst.
    void restart();

    // Returns the number of zero symbols that must end a burst, so that its last pulses can decay.
    size_t span() const { return table_.span(); }

    // Returns the number of samples in the first `symbols` symbols of a burst.
    uint64_t samples_in(uint64_t symbols) const;

    // Returns the number of samples that `push` will write for `count` symbols.
    size_t samples_for(size_t count) const { return samples_in(done_ + count) - samples_in(done_); }
    void push(const Sample* symbols, size_t count, Sample* samples);

private:
    PolyphaseFilter table_;
    double samples_per_symbol_;
    Samples symbols_; // between calls, the last span() - 1 symbols
    uint64_t done_ = 0;
};

} // namespace gr::bmpgmdd
