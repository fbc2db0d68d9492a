#pragma once

#include "modem/samples.h"

namespace gr::bmpgmdd {

// Measurements of the channel's complex gain, one for each group of a frame.
struct GainMeasurements {
    Samples values;
    std::vector<float> weights; // in proportion to their precision
};

struct GainTrack {
    Samples gains;
    // The mean of weight * |value - gain|^2, where a gain is found without its own value.
    float error;
};

// Estimates the channel's gain and phase by two-sided exponential smoothing, which is the Wiener
// smoother for a random walk. Of several windows, leave-one-out cross-validation takes the one that
// best predicts each measurement from the others. So a steady channel gets a long one, and phase
// noise or a fade a short one.
//
// Range: the windows are from one group to forty, so the gain must hold for about a group.
GainTrack track_gain(const GainMeasurements& measured);

} // namespace gr::bmpgmdd
