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
    // The mean of weight * |value - gain|^2, where each gain is estimated without its own value.
    float error;
};

// Estimates the channel's gain and phase by two-sided exponential smoothing, which is the Wiener
// smoother for a random walk. Leave-one-out cross-validation chooses, among several windows, the
// window that best predicts each measurement from the others. So a steady channel gets a long
// window, and phase noise or fading gets a short window.
//
// Range: the windows are from 1 to 40 groups long, so the gain must be steady for about one group.
GainTrack track_gain(const GainMeasurements& measured);

} // namespace gr::bmpgmdd
