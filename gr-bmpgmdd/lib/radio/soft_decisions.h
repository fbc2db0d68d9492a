#pragma once

#include "radio/air_signal.h"
#include "radio/gain_track.h"

namespace gr::bmpgmdd {

// The gain and the noise along a frame of version 2, by expectation maximisation: the mean of each
// symbol, given the gain and the noise so far, stands in for a pilot.
class SoftDecisions {
public:
    // `track` is from the known symbols, which `measured` holds.
    SoftDecisions(const air::FrameShape& shape, const Samples& frame, GainTrack track,
                  GainMeasurements measured);

    void refine();

    void write_llrs(float* llrs) const;
    double snr() const;

    // The first symbols after the sync word, of unit size on average.
    Samples upright(size_t most) const;

private:
    // A group's symbols times the conjugates of their gains, which are straight between groups.
    void align(size_t group, Sample* aligned) const;
    template <int Bits> float decide(size_t group);
    float llr_factor(size_t group) const;
    float mean_gain_power() const;

    const air::FrameShape& shape_;
    const Samples& frame_;
    Samples gains_;
    GainMeasurements measured_;
    std::vector<float> powers_;
    std::vector<float> noises_;
    float usual_noise_;
};

} // namespace gr::bmpgmdd
