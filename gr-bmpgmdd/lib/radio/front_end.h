#pragma once

#include "radio/band_finder.h"
#include "radio/pulse_table.h"
#include "radio/spur_canceller.h"
#include "radio/symbol_clock.h"

namespace gr::bmpgmdd {

// From 2 to 8 samples a symbol to one: it cancels spurs, finds the band, and runs the matched
// filter there at the times of the symbols.
//
// The band's frequency only steers the filter, and is put back afterwards. So the symbols keep the
// channel's own smooth carrier, less whole cycles a symbol, and none of this stage's jitter.
class FrontEnd {
public:
    // `pulse` has `phases` taps a sample.
    FrontEnd(const std::vector<float>& pulse, size_t phases, double samples_per_symbol,
             double rolloff, Transform transform);

    // Both add to `symbols`, which lag the samples by about 500.
    void push(const Sample* samples, size_t count, Samples& symbols);
    void flush(Samples& symbols);

    // As a share of the symbol rate.
    double frequency() const { return band_.frequency(); }

private:
    // Blocks wait for the clock. The one before the oldest is kept for the filter.
    static constexpr size_t kKeptBlocks = SymbolClock::kReach + 2;

    Sample* block(size_t age) { return &samples_[newest_ - age * spectrum_.size()]; }
    void take_block(Samples& symbols);
    void mix_down(Sample* samples);
    void sample(const Sample* samples, SymbolClock::Symbols times, Samples& symbols);

    double samples_per_symbol_;
    Spectrum spectrum_;
    SpurCanceller spurs_;
    BandFinder band_;
    SymbolClock clock_;
    PulseTable filter_;
    double filter_delay_;

    Samples samples_;
    size_t newest_; // where the block that is being filled starts
    size_t filled_ = 0;
    Samples tone_;

    // Of the mixer, in the block that was last mixed and in the one before it.
    double frequency_ = 0;
    double earlier_frequency_ = 0;
    double mixer_phase_ = 0;
    double restored_phase_ = 0; // of the next symbol
};

} // namespace gr::bmpgmdd
