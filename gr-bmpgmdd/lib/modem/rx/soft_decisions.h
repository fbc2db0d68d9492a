#pragma once

#include "modem/rx/channel_gain.h"
#include "modem/waveform.h"

namespace gr::bmpgmdd {

// Refines the gain and measures the noise along a frame of format 2, by one round of expectation
// maximisation (EM): the mean of each symbol, given the gain and the noise so far, stands in for a
// pilot.
//
// Range: the pilots' phase must be right within 45 degrees for QPSK and 90 for BPSK. A group counts
// as hit by interference from twice the frame's usual noise, and the SNR reads at most 50 dB.
class SoftDecisions {
public:
    // `track` is from the known symbols, which `measured` holds.
    SoftDecisions(const waveform::FrameShape& shape, const Samples& frame, GainTrack track,
                  GainMeasurements measured);

    void refine();

    void write_llrs(float* llrs) const;
    double snr() const;

    // The first symbols after the sync word, of unit size on average.
    Samples derotated(size_t most) const;

private:
    // A group's symbols times the conjugates of their gains, which are straight between groups.
    void align(size_t group, Sample* aligned) const;
    template <int Bits> float decide(size_t group);
    float llr_factor(size_t group) const;
    float mean_gain_power() const;

    const waveform::FrameShape& shape_;
    const Samples& frame_;
    Samples gains_;
    GainMeasurements measured_;
    std::vector<float> powers_;
    std::vector<float> noises_;
    float usual_noise_;
};

} // namespace gr::bmpgmdd
