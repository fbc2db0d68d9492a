#pragma once

#include "radio/samples.h"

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

// Averages each measurement with its neighbours. Of several windows, from one group to forty, it
// takes the one that best predicts each measurement from the others. So a steady channel gets a
// long one, and phase noise or a fade a short one.
GainTrack track_gain(const GainMeasurements& measured);

} // namespace gr::bmpgmdd
