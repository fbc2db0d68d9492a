// The kernels of noise, of demapping, and of the channel estimator.
#pragma once

#include "simd/channel/demapping.h"
#include "simd/matrix.h"

namespace gr::bmpgmdd::simd {

// Sixteen xoshiro128+ generators, so that every vector width gives the same stream.
struct RandomState {
    static constexpr size_t kStreams = 16;
    uint32_t words[4][kStreams];
};
constexpr size_t kNoiseBlock = 2 * RandomState::kStreams;

struct ChannelKernels {
    // Generates uniform random words. In this kernel and the next two, `count` must be a multiple
    // of `kNoiseBlock`.
    void (*random_words)(RandomState& state, size_t count, uint32_t* words);

    // Adds Gaussian noise of standard deviation `sigma` to the samples. It uses one random word per
    // sample, and overwrites `words`.
    void (*add_noise)(uint32_t* words, size_t count, float sigma, float* samples);

    // Writes -amplitude for a 0 and +amplitude for a 1, plus the same noise as `add_noise`.
    void (*noisy_bpsk)(uint32_t* words, size_t count, float sigma, const uint8_t* bits,
                       float amplitude, float* samples);

    // out = factor * in
    void (*multiply)(const float* in, size_t count, float factor, float* out);

    // Writes the LLRs of each symbol's bits, top bit first, accurate to 0.002. A symbol that is not
    // finite gives LLRs of zero.
    void (*demap)(const Symbol* symbols, size_t count, const Demapping& demapping, float* llrs);

    // Does the same as `demap` for differential modulation, in which label i advances by `steps[i]`
    // places among the shares of the only factor. `before` is the symbol that precedes `symbols`.
    void (*demap_differential)(Symbol before, const Symbol* symbols, size_t count,
                               const Demapping& demapping, const int* steps, float* llrs);

    // Rounds each LLR to the nearest number of eighths, from -127 to 127. NaN becomes 0.
    void (*round_llrs)(const float* llrs, size_t count, int8_t* bytes);

    // The next three kernels sum in floats, so `count` should be at most a few thousand. The
    // moments are those of gain * (y - offset).
    Moments (*real_moments)(const float* symbols, size_t count, float gain, float offset);
    Moments (*complex_moments)(const Symbol* symbols, size_t count, float gain);

    // A symbol is an outlier if its squared distance from every point is more than `gate` times the
    // noise variance. Without `priors`, all points are equally likely.
    Expectations (*expectations)(const Symbol* symbols, size_t count, const Demapping& demapping,
                                 float gate, const Priors* priors);
};

const ChannelKernels& channel_kernels();

} // namespace gr::bmpgmdd::simd
