// Whether a frame's pilots are where they should be. It is differential correlation, which needs
// neither the CFO nor the gain: from each pilot to the next, the phase steps by the same angle if
// they are, and at random if not.
#pragma once

#include "modem/waveform.h"

namespace gr::bmpgmdd {

// Whether most of a frame is there. A frame of fewer than 32 pilots has too few to tell, and is
// not.
bool has_pilots(const waveform::FrameShape& shape, const Sample* frame);

// How many symbols before `expected` a frame seems to start, up to `most`. It has 128 pilots or
// more.
size_t likeliest_advance(const waveform::FrameShape& shape, const Sample* expected, size_t most);

// Puts together a frame that lacks `missing` symbols. If `missing` is 0, the frame has a few
// symbols too many instead. Its start is right in `front`, and its end in `back`. The cumulative
// sum of the pilots' agreement (Page's CUSUM) shows where one gives way to the other, to within a
// few groups, and zeros fill the gap.
Samples splice(const waveform::FrameShape& shape, const Sample* front, const Sample* back,
               size_t missing);

} // namespace gr::bmpgmdd
