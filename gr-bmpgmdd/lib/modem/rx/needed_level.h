// The Es/N0 that a mode of the radio link needs. The link's margin is measured from this level.
#pragma once

#include "codes/code.h"

#include <gnuradio/bmpgmdd/decoder_options.h>

namespace gr::bmpgmdd {

// Below this Es/N0 in dB, the receiver finds few frames, whatever their code.
constexpr int kSynchroniserDb = 0;

// The receiver's estimates of the channel cost it about this many dB against a simulation.
constexpr double kReceiverLossDb = 0.05;

// Returns the Es/N0 in dB at which the link loses one full frame in a hundred in Gaussian noise, or
// the synchroniser's limit if that is higher. The result is repeatable, and good to about 0.1 dB.
//
// It is a short simulation by Kaernbach's weighted up-down method: the level falls a little after
// each good frame and rises by much more after each lost one, so it settles where the steps cancel.
// The library's own search is more general, but it is in Python, which a block's thread must not
// call: a script that ended during the call would abort.
double needed_esn0_db(const Code& code, int bits_per_symbol, const decoder_options& options);

} // namespace gr::bmpgmdd
