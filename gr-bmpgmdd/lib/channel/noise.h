#pragma once

#include "simd/channel/kernels.h"

namespace gr::bmpgmdd {

// Random bits and Gaussian noise. Each (seed, stream) gives its own sequence, so a simulation can
// start at any frame. Counts are rounded up to simd::kNoiseBlock, and arrays must allow for that.
class RandomSource {
public:
    RandomSource(uint64_t seed, uint64_t stream);

    static RandomSource for_info(uint64_t seed, uint64_t frame) { return {seed, 2 * frame}; }
    static RandomSource for_noise(uint64_t seed, uint64_t frame) { return {seed, 2 * frame + 1}; }

    // Counts are rounded up to simd::kBlock.
    void bits(size_t count, uint8_t* bits);

    void add_noise(size_t count, float sigma, float* samples);

    // Writes -amplitude for a 0 and +amplitude for a 1, plus noise.
    void noisy_bpsk(const uint8_t* bits, size_t count, float amplitude, float sigma,
                    float* samples);

private:
    // Calls use(first, count) for each chunk, with `count` new random words in `words_`.
    template <class Use> void in_chunks(size_t count, Use use);

    static constexpr size_t kChunk = 1024;

    const simd::ChannelKernels& kernels_;
    simd::RandomState state_{};
    alignas(simd::kBlock) uint32_t words_[kChunk];
};

} // namespace gr::bmpgmdd
