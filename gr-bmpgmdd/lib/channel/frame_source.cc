#include "channel/frame_source.h"

#include "channel/noise.h"

#include <cmath>

namespace gr::bmpgmdd {

FrameSource::FrameSource(const ProductCode& code, std::optional<Constellation> constellation,
                         double noise_variance, uint64_t seed)
    : n_(code.n()), k_(code.k()), encoder_(code), constellation_(std::move(constellation)),
      noise_variance_(noise_variance), seed_(seed),
      message_(simd::aligned_array<uint8_t>(simd::padded(k_))),
      sent_(simd::aligned_array<uint8_t>(n_ + simd::kBlock)),
      llrs_(simd::aligned_array<float>(n_ + simd::kBlock)),
      symbols_(constellation_ ? n_ + simd::kBlock : 0) {
    check_noise_variance(noise_variance);
}

void FrameSource::make(uint64_t frame) {
    RandomSource::for_message(seed_, frame).bits(k_, message_.get());
    RandomSource random = RandomSource::for_noise(seed_, frame);
    encoder_.encode(message_.get(), sent_.get());
    if (!constellation_) {
        // The LLR is 2y / variance, so the noise is drawn at that scale.
        random.noisy_bpsk(sent_.get(), n_, static_cast<float>(2 / noise_variance_),
                          static_cast<float>(2 / std::sqrt(noise_variance_)), llrs_.get());
        return;
    }
    const size_t count = constellation_->symbols_for(n_);
    constellation_->modulate(sent_.get(), count, symbols_.data());
    random.add_noise(2 * count, static_cast<float>(std::sqrt(noise_variance_ / 2)),
                     reinterpret_cast<float*>(symbols_.data()));
    constellation_->llrs(symbols_.data(), count, {1, noise_variance_}, llrs_.get());
}

} // namespace gr::bmpgmdd
