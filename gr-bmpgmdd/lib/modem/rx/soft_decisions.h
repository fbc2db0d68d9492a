#pragma once

#include "modem/rx/channel_gain.h"
#include "modem/waveform.h"

namespace gr::bmpgmdd {

// Refines the gain and measures the noise along a frame with pilots, by expectation maximisation
// (EM): the mean of each symbol, given the gain and the noise so far, stands in for a pilot.
//
// Range: the pilots' phase must be right within 90 degrees for BPSK, 45 for QPSK and about 15 for
// 8PSK and 16QAM. A group counts as hit by interference from twice the frame's usual noise, and the
// SNR reads at most 50 dB.
class SoftDecisions {
public:
    // `track` is from the known symbols, which `measured` holds.
    SoftDecisions(const waveform::FrameShape& shape, const Samples& frame, GainTrack track,
                  GainMeasurements measured);

    // Makes one round of EM.
    void refine();

    void write_llrs(float* llrs) const;
    double snr() const;

    // Returns the SNR in each of the frame's parts, which have about so many symbols.
    std::vector<float> snrs_of_parts(size_t symbols) const;

    // The first data symbols, of unit size on average.
    Samples derotated(size_t most) const;

private:
    // A group's symbols times the conjugates of their gains, which are straight between groups.
    void align(size_t group, Sample* aligned) const;
    // The same without the group's pilot, which leaves one symbol fewer.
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
    std::vector<float> energies_; // of the symbols that were sent, as expected in each group
    std::vector<float> noises_;
    float usual_noise_;
    Sample offset_; // the mean of the symbols' errors
    Samples ones_ = Samples(waveform::kGroup, 1);
};

} // namespace gr::bmpgmdd
