#include "channel/noise.h"

#include "simd/codes/kernels.h"

namespace gr::bmpgmdd {
namespace {

// SplitMix64, which turns any counter into well-mixed words.
uint64_t split_mix(uint64_t& counter) {
    uint64_t z = counter += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

} // namespace

RandomSource::RandomSource(uint64_t seed, uint64_t stream) : kernels_(simd::channel_kernels()) {
    uint64_t counter = split_mix(seed) ^ stream;
    counter = split_mix(counter);
    for (auto& row : state_.words) {
        for (uint32_t& word : row) {
            word = split_mix(counter) >> 32;
        }
    }
}

template <class Use> void RandomSource::in_chunks(size_t count, Use use) {
    count = simd::padded(count, simd::kNoiseBlock);
    for (size_t first = 0; first < count; first += kChunk) {
        const size_t size = std::min(kChunk, count - first);
        kernels_.random_words(state_, size, words_);
        use(first, size);
    }
}

void RandomSource::bits(size_t count, uint8_t* bits) {
    const size_t bytes = simd::padded(count) / 8;
    in_chunks(bytes / 4, [&](size_t first, size_t size) {
        simd::code_kernels().unpack(reinterpret_cast<const uint8_t*>(words_),
                                    std::min(4 * size, bytes - 4 * first), bits + 32 * first);
    });
}

void RandomSource::add_noise(size_t count, float sigma, float* samples) {
    in_chunks(count, [&](size_t first, size_t size) {
        kernels_.add_noise(words_, size, sigma, samples + first);
    });
}

void RandomSource::noisy_bpsk(const uint8_t* bits, size_t count, float amplitude, float sigma,
                              float* samples) {
    in_chunks(count, [&](size_t first, size_t size) {
        kernels_.noisy_bpsk(words_, size, sigma, bits + first, amplitude, samples + first);
    });
}

} // namespace gr::bmpgmdd
