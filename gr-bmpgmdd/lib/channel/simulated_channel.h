#pragma once

#include "channel/llr.h"
#include "channel/noise.h"

#include <optional>

namespace gr::bmpgmdd {

struct ChannelModel {
    std::optional<Constellation> constellation; // without one, real BPSK
    double noise_variance;
    bool fades = false; // each symbol has a Rayleigh gain of its own, which the receiver knows
    // Real BPSK's LLRs keep only their signs, at this size: the binary symmetric channel.
    std::optional<float> hard_llr = std::nullopt;
};

// From the bits of a frame to their true LLRs. One object serves one thread.
class SimulatedChannel {
public:
    SimulatedChannel(size_t frame, ChannelModel model);

    // The model must have a constellation.
    void set_noise_variance(double variance) { model_.noise_variance = variance; }

    // Both arrays have a block to spare, and the spare bits are zero.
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
