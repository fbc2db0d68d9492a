#pragma once

#include "channel/llr.h"
#include "codes/encoder.h"

#include <optional>

namespace gr::bmpgmdd {

// Random frames through a noisy channel. Frame i of a seed is the same whoever makes it, so any
// split of a run gives the same counts. One object serves one thread.
class FrameSource {
public:
    // Without a constellation, the channel is real BPSK.
    FrameSource(const ProductCode& code, std::optional<Constellation> constellation,
                double noise_variance, uint64_t seed);

    void make(uint64_t frame);

    size_t n() const { return n_; }
    size_t k() const { return k_; }
    const uint8_t* message() const { return message_.get(); }
    const uint8_t* sent() const { return sent_.get(); }
    const float* llrs() const { return llrs_.get(); }

private:
    size_t n_;
    size_t k_;
    Encoder encoder_;
    std::optional<Constellation> constellation_;
    double noise_variance_;
    uint64_t seed_;
    simd::AlignedArray<uint8_t> message_;
    simd::AlignedArray<uint8_t> sent_;
    simd::AlignedArray<float> llrs_;
    std::vector<Constellation::Symbol> symbols_;
};

} // namespace gr::bmpgmdd
