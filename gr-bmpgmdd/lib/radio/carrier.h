#pragma once

#include "radio/air_format.h"

namespace gr::bmpgmdd {

struct CarrierEstimate {
    double frequency;      // in cycles a symbol
    double noise_variance; // of a complex symbol, after the correction
};

// Takes the frequency, the phase and the gain out of one frame, which starts with its sync word.
//
// Raising the symbols to the power of the constellation's size removes the data (Viterbi and
// Viterbi). The phase is averaged over a window centred on each symbol, and the sync word settles
// which of the equivalent phases is the right one.
CarrierEstimate recover_carrier(air::Sample* frame, size_t count, int bits_per_symbol,
                                double rough_frequency);

} // namespace gr::bmpgmdd
