// From code bits to symbols: scrambling, mapping, and the sync words, pilots and idle symbols. The
// receiver also uses it, to rebuild a mode header that it has decoded.
#pragma once

#include "codes/encoder.h"
#include "modem/mode_header.h"

namespace gr::bmpgmdd {

// Writes `shape.length()` symbols.
void map_frame(const waveform::FrameShape& shape, const uint8_t* bits, Sample* symbols);

// Returns the preamble and the mode header of a frame of format 3. `encoder` is one for
// `mode_header_code()`.
Samples map_head(const ModeHeader& header, Encoder& encoder);

// These return what goes before the first frame of a burst, and after its last.
Samples burst_head(const waveform::FrameShape& first);
Samples burst_tail(const waveform::FrameShape& last);

} // namespace gr::bmpgmdd
