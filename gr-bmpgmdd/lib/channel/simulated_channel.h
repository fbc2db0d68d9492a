#pragma once

#include "channel/llr.h"
#include "channel/noise.h"

#include <optional>

namespace gr::bmpgmdd {

struct ChannelModel {
    std::optional<Constellation> constellation; // real BPSK if empty
    double noise_variance;
    bool fades = false; // each symbol has its own Rayleigh gain, which the receiver knows
    // If this is set, all LLRs of real BPSK get this magnitude, which gives the binary symmetric
    // channel.
    std::optional<float> hard_llr = std::nullopt;
};

// Turns the bits of a frame into their true LLRs after the channel. One object serves one thread.
class SimulatedChannel {
public:
    SimulatedChannel(size_t frame, ChannelModel model);

    // The model must have a constellation.
    void set_noise_variance(double variance) { model_.noise_variance = variance; }

    // Both arrays must have simd::kBlock spare items, and the spare bits must be zero.
    void send(const uint8_t* bits, RandomSource random, float* llrs);

private:
    void draw_strengths(size_t count, RandomSource& random);

    size_t frame_;
    ChannelModel model_;
    std::vector<Constellation::Symbol> symbols_;
    std::vector<Constellation::Symbol> draws_;
    std::vector<float> strengths_;
};

} // namespace gr::bmpgmdd
