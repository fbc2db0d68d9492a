// From code bits to symbols: scrambling, mapping, and the sync words, pilots and idle symbols.
#pragma once

#include "modem/waveform.h"

namespace gr::bmpgmdd {

// Writes `shape.length()` symbols.
void map_frame(const waveform::FrameShape& shape, const uint8_t* bits, Sample* symbols);

// What goes before the first frame of a burst, and after its last.
Samples burst_head(const waveform::FrameShape& shape);
Samples burst_tail(const waveform::FrameShape& shape);

} // namespace gr::bmpgmdd
