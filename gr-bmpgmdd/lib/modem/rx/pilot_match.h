// These functions test whether a frame's pilots are at their expected positions. They use
// differential correlation, which needs neither the CFO nor the gain. At the correct positions, the
// phase changes by the same angle from each pilot to the next. Elsewhere it changes at random.
#pragma once

#include "modem/waveform.h"

namespace gr::bmpgmdd {

// Returns whether most of a frame is present. A frame with fewer than 32 pilots has too few for the
// test, and gives false.
bool has_pilots(const waveform::FrameShape& shape, const Sample* frame);

// Returns how many symbols before `expected` a frame most likely starts, up to `most` symbols. The
// frame must have at least 128 pilots.
size_t likeliest_advance(const waveform::FrameShape& shape, const Sample* expected, size_t most);

// Rebuilds a frame that lacks `missing` symbols. If `missing` is 0, the frame has a few symbols too
// many instead. The start of the frame is aligned in `front`, and its end is aligned in `back`. The
// cumulative sum of the pilots' agreement (Page's CUSUM) locates the change from `front` to `back`
// to within a few groups, and zeros fill the gap.
Samples splice(const waveform::FrameShape& shape, const Sample* front, const Sample* back,
               size_t missing);

} // namespace gr::bmpgmdd
