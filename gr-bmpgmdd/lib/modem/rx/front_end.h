#pragma once

#include "modem/polyphase_filter.h"
#include "modem/rx/clock_offset.h"
#include "modem/rx/coarse_cfo.h"
#include "modem/rx/spur_canceller.h"
#include "modem/rx/symbol_timing.h"

namespace gr::bmpgmdd {

// Converts a signal with 2 to 8 samples per symbol to symbols. The front end cancels spurs, and
// estimates the coarse CFO, the clock offset and the symbol timing. It then runs the matched filter
// at that CFO and at the symbol times.
//
// The coarse CFO is used only to centre the filter, and is restored afterwards. So the symbols keep
// the channel's own smooth carrier, modulo the symbol rate, and have none of this stage's jitter.
class FrontEnd {
public:
    // `pulse` has `phases` taps per sample.
    FrontEnd(const std::vector<float>& pulse, size_t phases, double samples_per_symbol,
             double rolloff, Transform transform);

    // Both methods append to `symbols`. The output lags the input by about 500 symbols.
    void push(const Sample* samples, size_t count, Samples& symbols);
    void flush(Samples& symbols);

    // Returns the CFO as a fraction of the symbol rate.
    double cfo() const { return coarse_cfo_.cfo(); }
    double clock_offset() const { return clock_.offset(); }

private:
    // Each block is kept until its timing is known. One older block is kept as the filter's
    // history.
    static constexpr size_t kKeptBlocks = SymbolTiming::kReach + 2;

    Sample* block(size_t age) { return &samples_[newest_ - age * spectrum_.size()]; }
    void take_block(Samples& symbols);
    void mix_down(Sample* samples);
    void sample(const Sample* samples, SymbolTiming::Symbols times, Samples& symbols);

    double samples_per_symbol_;
    Spectrum spectrum_;
    SpurCanceller spurs_;
    CoarseCfo coarse_cfo_;
    ClockOffset clock_;
    SymbolTiming timing_;
    PolyphaseFilter filter_;
    double filter_delay_;

    Samples samples_;
    size_t newest_; // where the block that is being filled starts
    size_t filled_ = 0;

    // The mixer's frequency in the block that was last mixed, and in the block before that block.
    double cfo_ = 0;
    double earlier_cfo_ = 0;
    double mixer_phase_ = 0;
    double restored_phase_ = 0; // of the next symbol
};

} // namespace gr::bmpgmdd
