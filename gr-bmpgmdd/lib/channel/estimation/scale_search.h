// Finds the channel of a constellation with several magnitudes, or with an offset, by maximum
// likelihood.
//
// Real data is not random. A run of zeros repeats one point, and fits equally well at any scale
// that puts another point there. So expectation maximisation (EM) starts from several scales and
// learns how often each point is sent. The fits are compared by their description length
// (Rissanen). Among fits that tie, the search prefers the expected channel, and then the fit that
// reads the symbols as zeros or ones.
#pragma once

#include "channel/estimation/level.h"
#include "channel/estimation/signal_model.h"
#include "channel/estimation/work_budget.h"

#include <optional>

namespace gr::bmpgmdd {

enum class Finding {
    kNoise,
    kSignal,
    kTooFew,     // a signal that fits several scales, because it is short
    kRepetitive, // a signal that fits several scales, because it repeats a few points
};

struct Estimate {
    bool is_signal() const { return finding != Finding::kNoise; }

    Channel channel;
    Level level;
    Finding finding = Finding::kNoise;
};

// The search expects the channel of `last_signal`, or the constellation's own scale if there is no
// last signal. A packet is fitted even if it looks like noise.
Estimate search_scale(const SignalModel& model, SymbolSpan symbols,
                      const std::optional<Estimate>& last_signal, bool is_packet,
                      WorkBudget& budget);

} // namespace gr::bmpgmdd
