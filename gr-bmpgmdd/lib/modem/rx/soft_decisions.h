#pragma once

#include "modem/rx/channel_gain.h"
#include "modem/waveform.h"

namespace gr::bmpgmdd {

// Refines the gain and measures the noise along a frame with pilots, by expectation maximisation
// (EM). The posterior mean of each symbol, given the current estimates of the gain and the noise,
// serves as a pilot.
//
// Range: the phase from the pilots must be correct to within 90 degrees for BPSK, 45 degrees for
// QPSK, and about 15 degrees for 8PSK and 16QAM. A group is treated as hit by interference if it
// has more than twice the frame's usual noise. The reported SNR is at most 50 dB.
class SoftDecisions {
public:
    // `measured` has the measurements from the known symbols, and `track` is estimated from them.
    SoftDecisions(const waveform::FrameShape& shape, const Samples& frame, GainTrack track,
                  GainMeasurements measured);

    // Runs one iteration of EM.
    void refine();

    void write_llrs(float* llrs) const;
    double snr() const;

    // Divides the frame into parts of about `symbols` symbols, and returns the SNR of each part.
    std::vector<float> snrs_of_parts(size_t symbols) const;

    // Returns the first data symbols, derotated and scaled to about unit magnitude.
    Samples derotated(size_t most) const;

private:
    // Writes a group's symbols multiplied by the conjugates of their gains. The gain is
    // interpolated linearly between groups.
    void align(size_t group, Sample* aligned) const;
    // Does the same as `align`, and then removes the group's pilot, which leaves one symbol fewer.
    void align_data(size_t group, Sample* aligned) const;
    float expect(size_t group, const Sample* aligned, Sample* means) const;
    float decide(size_t group);
    float llr_factor(size_t group) const;
    void write_linear_llrs(float* llrs) const;
    void write_demapped_llrs(float* llrs) const;
    float mean_gain_power() const;

    const waveform::FrameShape& shape_;
    const Samples& frame_;
    Samples gains_;
    GainMeasurements measured_;
    std::vector<float> powers_;
    std::vector<float> energies_; // the expected energy of the sent symbols, by group
    std::vector<float> noises_;
    float usual_noise_;
    Sample offset_; // the mean of the symbols' errors
    Samples ones_ = Samples(waveform::kGroup, 1);
};

} // namespace gr::bmpgmdd
