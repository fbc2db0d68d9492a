#include "channel/simulated_channel.h"

#include <algorithm>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

float* parts_of(std::vector<Constellation::Symbol>& symbols) {
    return reinterpret_cast<float*>(symbols.data());
}

} // namespace

SimulatedChannel::SimulatedChannel(size_t frame, ChannelModel model)
    : frame_(frame), model_(std::move(model)) {
    check_noise_variance(model_.noise_variance);
    if (model_.fades && !model_.constellation) {
        // Only the real part matters, so complex BPSK with twice the variance is the same channel.
        model_.constellation = Constellation({-1, 1});
        model_.noise_variance *= 2;
    }
    symbols_.resize(model_.constellation ? frame + simd::kBlock : 0);
    draws_.resize(model_.fades ? symbols_.size() : 0);
    strengths_.resize(draws_.size());
}

void SimulatedChannel::send(const uint8_t* bits, RandomSource random, float* llrs) {
    const double variance = model_.noise_variance;
    if (!model_.constellation) {
        // The LLR is 2y / variance, so the noise is drawn at that scale.
        random.noisy_bpsk(bits, frame_, static_cast<float>(2 / variance),
                          static_cast<float>(2 / std::sqrt(variance)), llrs);
        if (model_.hard_llr) {
            std::transform(llrs, llrs + frame_, llrs,
                           [size = *model_.hard_llr](float x) { return std::copysign(size, x); });
        }
        return;
    }
    const size_t count = model_.constellation->symbols_for(frame_);
    model_.constellation->modulate(bits, count, symbols_.data());
    simd::Demapping demapping = model_.constellation->demapping({1, variance});
    const auto sigma = static_cast<float>(std::sqrt(variance / 2));
    if (model_.fades) {
        draw_strengths(count, random);
        // The receiver forms conj(h) * (h * x + noise), and the noise is the same at any phase.
        for (size_t i = 0; i < count; ++i) {
            symbols_[i] *= draws_[i].real();
        }
        random.add_noise(2 * count, sigma, parts_of(symbols_));
        for (size_t i = 0; i < count; ++i) {
            symbols_[i] *= draws_[i].real();
        }
        demapping.strengths = strengths_.data();
    } else {
        random.add_noise(2 * count, sigma, parts_of(symbols_));
    }
    simd::channel_kernels().demap(symbols_.data(), count, demapping, llrs);
}

// Draws Rayleigh gains h. `strengths_` receives |h|^2, whose mean is 1, and `draws_` receives |h|.
void SimulatedChannel::draw_strengths(size_t count, RandomSource& random) {
    std::fill(draws_.begin(), draws_.end(), 0);
    random.add_noise(2 * count, std::sqrt(0.5F), parts_of(draws_));
    for (size_t i = 0; i < count; ++i) {
        strengths_[i] = draws_[i].real() * draws_[i].real() + draws_[i].imag() * draws_[i].imag();
        draws_[i] = std::sqrt(strengths_[i]);
    }
}

} // namespace gr::bmpgmdd
