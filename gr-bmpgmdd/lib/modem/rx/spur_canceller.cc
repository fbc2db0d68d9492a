#include "modem/rx/spur_canceller.h"

#include <numeric>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostTones = 4;
constexpr int kMemory = 16; // in blocks
constexpr int kPatience = 48;

// Of a bin's mean turn. Noise gives that much once in 400,000 tries.
constexpr float kSteady = 0.65F;

// The power of something that a block's own noise explains only once in 100,000 tries.
float beyond_chance(float rest_power) { return 12 * rest_power / kBlockSymbols; }

} // namespace

SpurCanceller::SpurCanceller(size_t block)
    : carrier_(block), last_phasors_(block), mean_turns_(block), mean_powers_(block) {}

bool SpurCanceller::follow(Tone& tone, Sample measured, float rest_power) {
    const float chance = beyond_chance(std::max(0.0F, rest_power));
    const bool stands_out = std::min(power_of(measured), power_of(tone.amplitude)) > chance / 4;
    tone.age = power_of(measured - tone.amplitude) > chance ? 1 : std::min(tone.age + 1, kMemory);
    tone.amplitude += (measured - tone.amplitude) / static_cast<float>(tone.age);
    tone.faint = stands_out ? 0 : tone.faint + 1;
    return stands_out;
}

void SpurCanceller::cancel(Sample* block) {
    const size_t count = carrier_.size();
    const auto size = static_cast<float>(count);
    const auto mean_power = [&] { return sum_of_powers(block, count) / size; };

    const Sample mean = std::accumulate(block, block + count, Sample()) / size;
    follow(offset_, mean, mean_power() - power_of(mean));
    std::for_each(block, block + count, [offset = offset_.amplitude](Sample& x) { x -= offset; });

    for (Tone& tone : tones_) {
        make_tone(turn(-tone.frequency * (size - 1) / 2), tone.frequency, count, carrier_.data());
        const Sample measured = correlate(block, carrier_.data(), count) / size;
        const double lead = cycles_of(measured * std::conj(tone.amplitude));
        if (follow(tone, measured, mean_power() - power_of(measured))) {
            // With this gain the loop is well damped at any age.
            tone.frequency += lead / size / (2.0 * tone.age * tone.age);
        }
        for (size_t i = 0; i < count; ++i) {
            block[i] -= tone.amplitude * carrier_[i];
        }
        tone.amplitude *= turn(tone.frequency * size);
    }
    tones_.erase(std::remove_if(tones_.begin(), tones_.end(),
                                [](const Tone& tone) { return tone.faint > kPatience; }),
                 tones_.end());
}

void SpurCanceller::watch(const Spectrum& spectrum) {
    constexpr float kDecay = 1 - 1.0F / kMemory;
    const size_t count = spectrum.size();
    const Sample* phasors = spectrum.phasors().data();
    const Sample* bins = spectrum.bins().data();
    Sample* __restrict turns = mean_turns_.data();
    Sample* __restrict last = last_phasors_.data();
    for (size_t i = 0; i < count; ++i) {
        // The small terms keep silence from decaying into denormals, which are slow.
        turns[i] = kDecay * turns[i] + phasors[i] * std::conj(last[i]) * (1 - kDecay) +
                   Sample(1e-9F, 1e-9F);
        last[i] = phasors[i];
    }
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
    // The turn gives the frequency within a bin. Near half a turn, the stronger neighbour gives its
    // side.
    const double side =
        mean_powers_[(bin + 1) % count] > mean_powers_[(bin + count - 1) % count] ? 0.25 : -0.25;
    const double within = side + std::remainder(cycles_of(mean_turns_[bin]) - side, 1);
    tones_.push_back({(static_cast<double>(bin) + within) / static_cast<double>(count), {}});
    std::fill(mean_turns_.begin(), mean_turns_.end(), 0);
}

} // namespace gr::bmpgmdd
