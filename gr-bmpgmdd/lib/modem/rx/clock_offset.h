#pragma once

#include "modem/samples.h"

#include <array>
#include <cstdint>

namespace gr::bmpgmdd {

// Estimates how far the symbol rate is from the nominal one, as when a recorder's sample rate is
// not what it says.
//
// Such an offset turns the timing line of CoarseCfo by the same angle from each block to the next.
// That angle is the peak of the lines' periodogram (Rife and Boorstyn), over an exponential window
// of 1,000 symbols. Where the periodogram shows no signal, the estimate stays as it is.
//
// Range: up to 0.6% to each side, from an Es/N0 of about 3 dB.
class ClockOffset {
public:
    explicit ClockOffset(double symbols_per_block);

    // A block's timing line at each CFO where the signal may lie. A line keeps its index from block
    // to block, and only those at the end come and go.
    void take(const Samples& lines);

    // The symbol rate is the nominal one times one plus this.
    double offset() const { return turns_per_block_ / symbols_per_block_; }

private:
    static constexpr size_t kAngles = 80;

    // The sums at each angle. The parts lie apart so that the compiler can vectorise the loops.
    struct Periodogram {
        std::array<float, kAngles> real{};
        std::array<float, kAngles> imaginary{};

        float power(size_t angle) const {
            return real[angle] * real[angle] + imaginary[angle] * imaginary[angle];
        }
    };

    void steer();

    double symbols_per_block_;
    Periodogram steps_; // what each sum is multiplied by in a block
    std::vector<Periodogram> periodograms_;
    double turns_per_block_ = 0;
    uint64_t blocks_ = 0;
};

} // namespace gr::bmpgmdd
