#pragma once

#include "modem/samples.h"

namespace gr::bmpgmdd {

// Follows the CFO along a frame, from its pilots. It returns the phase that the CFO has added at
// each group, in turns. What changes faster, such as phase noise, is left to the channel's gain.
//
// `seen` has the known symbols of each group, with their values and the `rough` CFO taken out. That
// is in turns a group.
//
// It is a delay-and-multiply estimator: the step from one pilot to the next turns with the CFO. The
// step between steps gives a steady drift, as in Peleg and Porat's polynomial-phase transform, and
// the sum of the steps then gives the CFO. Steps over eight groups, averaged over 5,000 symbols,
// give what is left. No angle is ever unwrapped, so a fade or a burst cannot cause a cycle slip.
//
// Range: `rough` may be wrong by up to half a turn at the group `anchor`, which is 1/64 of the
// symbol rate, and the CFO may drift by up to 3e-5 cycles a symbol each symbol. A frame of under
// 128 groups gets only the last step, whose range is an eighth of that and has no drift.
std::vector<double> track_cfo(Samples seen, double rough, size_t anchor);

} // namespace gr::bmpgmdd
