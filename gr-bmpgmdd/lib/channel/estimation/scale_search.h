// Finds the channel of a constellation with several magnitudes, or with an offset, by maximum
// likelihood.
//
// Real data is not random: a run of zeros is one point, and fits as well at any scale that puts
// another point there. So EM starts from several scales and learns how often each point is sent,
// and the fits are compared by their description length (Rissanen). Among fits that tie, the search
// prefers the expected channel, and then the fit that reads the symbols as zeros.
#pragma once

#include "channel/estimation/signal_model.h"

#include <optional>

namespace gr::bmpgmdd {

enum class Finding {
    kNoise,
    kSignal,
    kTooFew,     // a signal that fits several scales, because it is short
    kRepetitive, // a signal that fits several scales, because it repeats a few points
};

struct Scale {
    Channel channel;
    Finding finding;
};

// `expected` is the channel of the last signal, or else the constellation's own scale is expected.
// Unless the symbols are a packet, those that look like noise are not fitted. The search of all
// scales takes its cost from `credit`, and is left out if that is too little.
Scale search_scale(const SignalModel& model, SymbolSpan symbols,
                   const std::optional<Channel>& expected, bool is_packet, double& credit);

} // namespace gr::bmpgmdd
