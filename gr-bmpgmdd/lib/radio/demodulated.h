#pragma once

#include "radio/samples.h"

namespace gr::bmpgmdd {

// What a frame showed of its channel.
struct Demodulated {
    static constexpr size_t kShownSymbols = 1024;

    double snr;       // Es/N0
    double frequency; // at the frame's end, in cycles a symbol
    Samples shown;    // its first symbols, upright and of unit size
};

} // namespace gr::bmpgmdd
