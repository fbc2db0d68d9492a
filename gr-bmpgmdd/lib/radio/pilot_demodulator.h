#pragma once

#include "radio/air_signal.h"
#include "radio/demodulated.h"

namespace gr::bmpgmdd {

// From a frame of version 2 to its descrambled LLRs. `frequency` is that of the sync word at its
// start or its end, in cycles a symbol.
//
//   1. The pilots give the frequency along the frame, which is taken out.
//   2. They give the complex gain along it, and with that an equaliser if there are echoes.
//   3. Soft decisions turn every symbol into a pilot. That gives the gain again, more finely, and
//      the noise in each group. The pilots came first, so the phase cannot slip.
//   4. Each LLR follows its own gain and noise. In a dropout or a burst it is therefore near zero.
Demodulated demodulate_by_pilots(const air::FrameShape& shape, Samples frame, double frequency,
                                 bool frequency_is_at_end, float* llrs);

} // namespace gr::bmpgmdd
