#include "modem/rx/spur_canceller.h"

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostTones = 4;
// These durations are in blocks. A notch also removes a fraction of the signal, which acts as
// noise. The notch at DC is always active and need not track a frequency, so it is narrower.
constexpr int kMemory = 16;
constexpr int kMemoryAtDc = 128;
constexpr int kMostFaintBlocks = 48;

// A bin is a tone if the magnitude of its mean phase step exceeds this threshold. Noise exceeds the
// threshold once in 400,000 trials.
constexpr float kSteady = 0.65F;

// Returns the power of a tone that the block's own noise would imitate only once in 100,000 trials.
float beyond_chance(float rest_power) { return 12 * rest_power / kBlockSymbols; }

} // namespace

SpurCanceller::SpurCanceller(size_t block)
    : ones_(block, 1), carrier_(block), last_phasors_(block), mean_turns_(block),
      mean_powers_(block) {}

bool SpurCanceller::follow(Tone& tone, Sample measured, float rest_power, int memory) {
    const float chance = beyond_chance(std::max(0.0F, rest_power));
    const bool stands_out = std::min(power_of(measured), power_of(tone.amplitude)) > chance / 4;
    tone.age = power_of(measured - tone.amplitude) > chance ? 1 : std::min(tone.age + 1, memory);
    tone.amplitude += (measured - tone.amplitude) / static_cast<float>(tone.age);
    tone.faint = stands_out ? 0 : tone.faint + 1;
    return stands_out;
}

void SpurCanceller::cancel(Sample* block) {
    const size_t count = carrier_.size();
    const auto size = static_cast<float>(count);
    const auto mean_power = [&] { return correlate(block, block, count).real() / size; };

    const Sample mean = correlate(block, ones_.data(), count) / size;
    follow(offset_, mean, mean_power() - power_of(mean), kMemoryAtDc);
    auto* const parts = reinterpret_cast<float*>(block);
    const float offset[] = {offset_.amplitude.real(), offset_.amplitude.imag()};
    for (size_t i = 0; i < 2 * count; i += 2) {
        parts[i] -= offset[0];
        parts[i + 1] -= offset[1];
    }

    for (Tone& tone : tones_) {
        carrier_ = ones_;
        mix(carrier_.data(), count, turn(-tone.frequency * (size - 1) / 2), tone.frequency);
        const Sample measured = correlate(block, carrier_.data(), count) / size;
        const double lead = cycles_of(measured * std::conj(tone.amplitude));
        if (follow(tone, measured, mean_power() - power_of(measured), kMemory)) {
            // With this gain the loop is well damped at any age.
            tone.frequency += lead / size / (2.0 * tone.age * tone.age);
        }
        for (size_t i = 0; i < count; ++i) {
            block[i] -= tone.amplitude * carrier_[i];
        }
        tone.amplitude *= turn(tone.frequency * size);
    }
    tones_.erase(std::remove_if(tones_.begin(), tones_.end(),
                                [](const Tone& tone) { return tone.faint > kMostFaintBlocks; }),
                 tones_.end());
}

void SpurCanceller::watch(const Spectrum& spectrum) {
    constexpr float kDecay = 1 - 1.0F / kMemory;
    const size_t count = spectrum.size();
    const Sample* phasors = spectrum.phasors().data();
    const Sample* bins = spectrum.bins().data();
    Sample* const turns = mean_turns_.data();
    Sample* const last = last_phasors_.data();
    simd::modem_kernels().multiply_conjugate(phasors, last, count, 1 - kDecay, last);
    simd::modem_kernels().decay_and_add(last, count, kDecay, turns);
    std::copy_n(phasors, count, last);
    if (++blocks_ % 4 != 0) {
        return;
    }
    const float unit = 1 / (sum_of_powers(bins, count) + 1e-37F);
    int steady = 0;
    for (size_t i = 0; i < count; ++i) {
        mean_powers_[i] = 0.75F * mean_powers_[i] + power_of(bins[i]) * unit + 1e-9F;
        steady += static_cast<int>(power_of(turns[i]) > kSteady * kSteady);
    }
    if (steady > 0 && tones_.size() < kMostTones) {
        add_strongest();
    }
}

void SpurCanceller::add_strongest() {
    const size_t count = carrier_.size();
    const auto strength = [&](size_t i) {
        return power_of(mean_turns_[i]) > kSteady * kSteady ? mean_powers_[i] : 0;
    };
    size_t bin = 0;
    for (size_t i = 1; i < count; ++i) {
        bin = strength(i) > strength(bin) ? i : bin;
    }
    // The phase step gives the frequency within a bin. Near half a turn the sign is ambiguous, and
    // the stronger neighbouring bin resolves it.
    const double side =
        mean_powers_[(bin + 1) % count] > mean_powers_[(bin + count - 1) % count] ? 0.25 : -0.25;
    const double within = side + wrapped(cycles_of(mean_turns_[bin]) - side);
    tones_.push_back({(static_cast<double>(bin) + within) / static_cast<double>(count), {}});
    std::fill(mean_turns_.begin(), mean_turns_.end(), 0);
}

} // namespace gr::bmpgmdd
