#pragma once

#include "radio/samples.h"

namespace gr::bmpgmdd {

// The carrier's phase at each group of a frame, in turns, as far as its frequency explains it. What
// changes faster is left to the gain.
//
// `seen` has the known symbols of each group with their values taken out, and `rough` turns a group
// too. That frequency must be right within half a turn at the group `anchor`.
//
// The step from one pilot to the next turns with the frequency. So the step between steps gives a
// steady drift, of up to 3e-5 cycles a symbol each symbol, and the sum of the steps then gives the
// frequency. Steps over eight groups, averaged over 5,000 symbols, give what is left. No angle is
// ever unwrapped, so a fade or a burst cannot make the track slip.
std::vector<double> track_frequency(Samples seen, double rough, size_t anchor);

} // namespace gr::bmpgmdd
