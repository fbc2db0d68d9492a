// These functions convert code bits to symbols. They scramble and map the bits, and add the sync
// words, pilots and idle symbols. The receiver also uses them, to rebuild a decoded mode header.
#pragma once

#include "codes/encoder.h"
#include "modem/mode_header.h"

namespace gr::bmpgmdd {

// Writes `shape.length()` symbols.
void map_frame(const waveform::FrameShape& shape, const uint8_t* bits, Sample* symbols);

// Returns the preamble and the mode header of a frame of format 3. `encoder` must be an encoder for
// `mode_header_code()`.
Samples map_head(const ModeHeader& header, Encoder& encoder);

// These return the symbols before the first frame of a burst, and after its last frame.
Samples burst_head(const waveform::FrameShape& first);
Samples burst_tail(const waveform::FrameShape& last);

} // namespace gr::bmpgmdd
