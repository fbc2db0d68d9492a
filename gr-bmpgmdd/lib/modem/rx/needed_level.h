// This header gives the Es/N0 that a mode of the radio link needs. The link's margin is measured
// from that level.
#pragma once

#include "codes/code.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

// Below this Es/N0 in dB, the receiver finds few frames, whatever their code.
constexpr int kSynchroniserDb = 0;

// Channel estimation costs the receiver about this many dB, compared with a simulation.
constexpr double kReceiverLossDb = 0.05;

// Returns the Es/N0 in dB at which full frames have an FER of 0.01 in Gaussian noise, or the
// synchroniser's limit if that is higher. The result is repeatable, and accurate to about 0.1 dB.
//
// The function runs a short simulation by Kaernbach's weighted up-down method. The level falls
// slightly after each correct frame and rises by much more after each frame error, so the level
// settles where the steps cancel. The library's own search is more general, but is written in
// Python. A block's thread must not call Python, because a script that ended during the call would
// abort.
double needed_esn0_db(const Code& code, int bits_per_symbol, const decoder_options& options);

} // namespace gr::bmpgmdd
