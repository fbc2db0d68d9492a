#pragma once

#include <cstdint>

#include "modem/rx/spectrum.h"

namespace gr::bmpgmdd {

// Estimates the carrier frequency offset (CFO) from the two band edges, and also the phase of the
// symbol clock. The method is Godard's band-edge timing recovery, tried at every CFO.
//
// The two edges of a pulse's band are one symbol rate apart, and carry the same symbols. So the
// product of two bins that far apart keeps its phase from block to block if the bins are those
// edges. The phase is not steady on noise, on a tone, or on a signal with another symbol rate. The
// frequency of the steady product gives the carrier. The sum of the products is the timing line:
// the spectral line at the symbol rate, whose phase gives the symbol timing.
//
// Range: up to one symbol rate in each direction, as far as the sample rate allows. At an Es/N0 of
// 4 dB the estimator needs about 1,000 symbols. It then tracks the carrier with an RMS error of
// 0.01 symbol rates, while the carrier drifts by up to 5e-6 symbol rates per symbol. If no signal
// is detected, the estimate returns to zero.
class CoarseCfo {
public:
    CoarseCfo(size_t block, double samples_per_symbol, double rolloff);

    // Returns the block's timing lines. A line's angle is minus the time of a symbol, in turns from
    // the stream's start, and its power is about 1 on noise. The first line is measured at the
    // estimated CFO. While no signal is detected, the lines at the other candidate CFOs follow,
    // because an incorrect `clock_offset` can prevent detection.
    const Samples& take(const Spectrum& spectrum, double clock_offset);

    // Returns the CFO as a fraction of the symbol rate.
    double cfo() const { return (centre_ - reach_) / bins_per_rate_; }

private:
    void steer();

    double bins_per_rate_;
    size_t lag_;   // in whole bins
    double reach_; // in bins to each side of the centre
    Samples edge_; // the shape of the products around the carrier
    size_t first_bin_;
    double line_phase_;      // what the block's position adds to a product's phase, in turns
    double clock_phase_ = 0; // what the clock offset has added to that phase, in turns

    Samples unrolled_;
    Samples lines_;
    Samples products_;
    Samples recent_products_;
    Samples sums_; // `recent_products_` correlated with `edge_` at each bin
    // The scores are indexed by carrier frequency, and their unit is the mean score on noise.
    std::vector<float> recent_scores_;
    std::vector<float> lasting_scores_;
    double centre_;
    bool is_detected_ = false;
    uint64_t blocks_ = 0;
};

} // namespace gr::bmpgmdd
