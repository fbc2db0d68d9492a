#pragma once

#include <cstdint>

#include "modem/polyphase_filter.h"

namespace gr::bmpgmdd {

// Turns the symbols of one burst into samples, at any number of samples a symbol. Unlike a
// resampler that runs on for ever, it knows beforehand how long the burst will be, and holds
// nothing back at its end.
//
// The pulse is tabulated at some phases of a symbol, and each sample takes the nearest.
class PulseShaper {
public:
    // `pulse` has `phases` values for each symbol of its length.
    PulseShaper(const std::vector<float>& pulse, size_t phases, double samples_per_symbol);

    // Begins a burst.
    void restart();

    // A burst ends with so many zero symbols, in which its last pulses die away.
    size_t span() const { return table_.span(); }

    // The samples of a burst's first `symbols` symbols.
    uint64_t samples_in(uint64_t symbols) const;

    // The samples that `push` will write.
    size_t samples_for(size_t count) const { return samples_in(done_ + count) - samples_in(done_); }
    void push(const Sample* symbols, size_t count, Sample* samples);

private:
    PolyphaseFilter table_;
    double samples_per_symbol_;
    Samples symbols_; // between calls, the last span - 1
    uint64_t done_ = 0;
};

} // namespace gr::bmpgmdd
