#pragma once

#include "radio/air_signal.h"
#include "radio/demodulated.h"

namespace gr::bmpgmdd {

// From a frame of version 1, which has no pilots, to its descrambled LLRs.
//
//   1. The power is levelled along the frame, and the sync word's rough frequency is removed.
//   2. Squaring BPSK, or raising QPSK to the fourth power, removes the data. That leaves a multiple
//      of the carrier's phase (Viterbi and Viterbi).
//   3. The fine frequency is the one at which those powers add up best over a window.
//   4. The phase of each window's sum is followed along the frame, and removed.
//   5. The frame is still turned by some half or quarter turns, and the sync word says how many.
//      The second and fourth moments split the power into signal and noise.
//
// It holds down to the SNR at which the codes fail, while the phase moves little within a window of
// 400 symbols. One slip of the phase spoils the rest of the frame.
Demodulated demodulate_blindly(const air::FrameShape& shape, Samples symbols,
                               double rough_frequency, float* llrs);

} // namespace gr::bmpgmdd
