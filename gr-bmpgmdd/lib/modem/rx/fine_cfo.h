#pragma once

#include "modem/samples.h"

namespace gr::bmpgmdd {

// Tracks the CFO along a frame from its pilots, and returns the phase that the CFO has added at
// each group, in turns. Faster changes, such as phase noise, are left to `track_gain`.
//
// `seen` has the known symbols of each group, with their modulation and the `rough` CFO removed.
// `rough` is in turns per group.
//
// The method is a delay-and-multiply estimator, in which the phase step from one pilot to the next
// is proportional to the CFO. The change between steps gives a linear drift, as in Peleg and
// Porat's polynomial-phase transform, and the sum of the steps then gives the CFO. In the last
// stage, steps over eight groups, averaged over 5,000 symbols, give the residual CFO. No angle is
// ever unwrapped, so a fade or a burst of noise cannot cause a cycle slip.
//
// Range: at the group `anchor`, `rough` may be in error by up to half a turn per group, which is
// 1/64 of the symbol rate. The CFO may drift by up to 3e-5 symbol rates per symbol. A frame of
// fewer than 128 groups gets only the last stage, which tolerates an eighth of that error and no
// drift.
std::vector<double> track_cfo(Samples seen, double rough, size_t anchor);

} // namespace gr::bmpgmdd
