#pragma once

#include <cstdint>

#include "modem/rx/spectrum.h"

namespace gr::bmpgmdd {

// Estimates the carrier frequency offset (CFO) from the two band edges, and with it the phase of
// the symbol clock. It is Godard's band-edge timing recovery, tried at every CFO.
//
// The two edges of a pulse's band, one symbol rate apart, carry the same symbols. So the product of
// two bins that far apart keeps its phase from block to block if they are those edges, and nowhere
// else: not on noise, a tone, or a signal at another rate. The place of that steady product is the
// carrier's. Its sum is the spectral line at the symbol rate, whose phase is the symbols' timing.
//
// Range: up to one symbol rate to each side, as far as the sample rate allows. At an Es/N0 of 4 dB
// it needs about 1,000 symbols, and then holds the carrier to an RMS of 0.01 symbol rates while
// that drifts by up to 5e-6 a symbol. With no signal in sight it returns to the centre.
class CoarseCfo {
public:
    CoarseCfo(size_t block, double samples_per_symbol, double rolloff);

    // Returns the block's timing lines. A line's angle is minus the time of a symbol, in turns from
    // the stream's start, and its power is about 1 on noise. The first line is that at the
    // estimated CFO. While no signal is detected, the lines at the other candidate CFOs follow,
    // because a wrong `clock_offset` can prevent detection.
    const Samples& take(const Spectrum& spectrum, double clock_offset);

    // As a share of the symbol rate.
    double cfo() const { return (centre_ - reach_) / bins_per_rate_; }

private:
    void steer();

    double bins_per_rate_;
    size_t lag_;   // in whole bins
    double reach_; // in bins to each side of the centre
    Samples edge_; // the shape of the products around the carrier
    size_t first_bin_;
    double line_phase_;      // what the place of the block adds to a product, in turns
    double clock_phase_ = 0; // what the clock offset has added to it

    Samples unrolled_;
    Samples lines_;
    Samples products_;
    Samples recent_products_;
    Samples sums_; // of those, over the edge at each bin
    // By the place of the carrier, in multiples of the mean on noise.
    std::vector<float> recent_scores_;
    std::vector<float> lasting_scores_;
    double centre_;
    bool is_detected_ = false;
    uint64_t blocks_ = 0;
};

} // namespace gr::bmpgmdd
