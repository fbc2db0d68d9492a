#pragma once

#include "modem/samples.h"

#include <array>
#include <cstdint>

namespace gr::bmpgmdd {

// Estimates the offset of the symbol rate from its nominal value, such as when a recording's true
// sample rate differs from the stated rate.
//
// Such an offset rotates the timing line of CoarseCfo by the same angle from each block to the
// next. That angle is the peak of the lines' periodogram (Rife and Boorstyn), over an exponential
// window of 1,000 symbols. While the periodogram shows no signal, the estimate is held.
//
// Range: up to 0.6% in each direction, from an Es/N0 of about 3 dB.
class ClockOffset {
public:
    explicit ClockOffset(double symbols_per_block);

    // Accepts a block's timing line at each CFO where the signal may lie. A line keeps its index
    // from block to block, and lines are added or removed only at the end of the list.
    void take(const Samples& lines);

    // Returns the relative offset. The symbol rate is the nominal rate times (1 + offset).
    double offset() const { return turns_per_block_ / symbols_per_block_; }

private:
    static constexpr size_t kAngles = 80;

    // The sum at each angle. The real and imaginary parts are separate arrays, so that the compiler
    // can vectorise the loops.
    struct Periodogram {
        std::array<float, kAngles> real{};
        std::array<float, kAngles> imaginary{};

        float power(size_t angle) const {
            return real[angle] * real[angle] + imaginary[angle] * imaginary[angle];
        }
    };

    void steer();

    double symbols_per_block_;
    Periodogram steps_; // the factor by which each sum is multiplied per block
    std::vector<Periodogram> periodograms_;
    double turns_per_block_ = 0;
    uint64_t blocks_ = 0;
};

} // namespace gr::bmpgmdd
