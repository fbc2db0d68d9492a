#pragma once

#include "radio/air_format.h"

namespace gr::bmpgmdd {

struct CarrierEstimate {
    double frequency;      // in cycles a symbol
    double noise_variance; // of a complex symbol, after the correction
};

// Takes the gain, the frequency and the phase out of one frame, which starts with its sync word.
//
//   1. The power is levelled along the frame, and the sync word's rough frequency is removed.
//   2. Squaring BPSK, or raising QPSK to the fourth power, removes the data and leaves that
//   multiple
//      of the carrier's phase (Viterbi and Viterbi).
//   3. The fine frequency is the one at which those powers add up best over a window.
//   4. The phase of each window's sum is followed along the frame, and removed.
//   5. That leaves the frame turned by some multiple of a half or a quarter turn. The sync word
//   says
//      which, and the second and fourth moments split the power into signal and noise.
//
// It holds down to the SNR at which the codes fail, while the phase moves little within a window of
// 400 symbols. One slip of the phase spoils the rest of the frame.
CarrierEstimate recover_carrier(air::Sample* frame, size_t count, int bits_per_symbol,
                                double rough_frequency);

} // namespace gr::bmpgmdd
