#include "modem/rx/soft_decisions.h"

namespace gr::bmpgmdd {
namespace {

using waveform::kGroup;
using waveform::kPilotPlace;
using waveform::kSyncGroups;

// The frame has unit power, so this is an Es/N0 of 50 dB.
constexpr float kLeastNoise = 1e-5F;

// A group's own noise is known to a fifth. It counts only where it is clearly above the usual.
constexpr float kUnusual = 2;

} // namespace

SoftDecisions::SoftDecisions(const waveform::FrameShape& shape, const Samples& frame,
                             GainTrack track, GainMeasurements measured)
    : shape_(shape), frame_(frame), gains_(std::move(track.gains)), measured_(std::move(measured)),
      powers_(gains_.size()), noises_(gains_.size()),
      usual_noise_(std::max(kLeastNoise, track.error)) {
    for (size_t group = 0; group < gains_.size(); ++group) {
        powers_[group] = sum_of_powers(&frame[group * kGroup], kGroup) / kGroup;
        // Power that the gain does not explain, or that is not there, is taken for noise.
        const float unexplained = std::abs(powers_[group] - power_of(gains_[group]));
        noises_[group] = unexplained > kUnusual * usual_noise_ + power_of(gains_[group]) / 2
                             ? unexplained
                             : usual_noise_;
    }
}

void SoftDecisions::align(size_t group, Sample* aligned) const {
    const Sample slope =
        (gains_[std::min(group + 1, gains_.size() - 1)] - gains_[group - 1]) / (2.0F * kGroup);
    simd::modem_kernels().derotate_by_line(&frame_[group * kGroup], kGroup,
                                           gains_[group] - slope * ((kGroup - 1) / 2.0F), slope,
                                           aligned);
}

float SoftDecisions::llr_factor(size_t group) const {
    return (shape_.bits_per_symbol() == 1 ? 4 : static_cast<float>(2 * M_SQRT2)) / noises_[group];
}

// Measures the group's gain, and returns its noise.
template <int Bits> float SoftDecisions::decide(size_t group) {
    constexpr float kLevel = Bits == 1 ? 1 : static_cast<float>(M_SQRT1_2);
    Sample aligned[kGroup];
    Sample means[kGroup];
    align(group, aligned);
    const float factor = llr_factor(group) / 2;
    simd::modem_kernels().soft_signs(aligned, kGroup, {factor, Bits == 1 ? 0 : factor}, means);
    measured_.values[group] = correlate(&frame_[group * kGroup], means, kGroup) * (kLevel / kGroup);
    const float explained = correlate(aligned, means, kGroup).real() * (kLevel / kGroup);
    return std::max(kLeastNoise, powers_[group] - 2 * explained + power_of(gains_[group]));
}

void SoftDecisions::refine() {
    std::vector<float> found;
    for (size_t group = kSyncGroups; group < gains_.size(); ++group) {
        found.push_back(shape_.bits_per_symbol() == 1 ? decide<1>(group) : decide<2>(group));
    }
    const float limit = kUnusual * median_of(found);
    float sum = 0;
    float count = 0;
    for (const float noise : found) {
        sum += noise <= limit ? noise : 0;
        count += noise <= limit ? 1 : 0;
    }
    usual_noise_ = sum / count;
    for (size_t group = kSyncGroups; group < gains_.size(); ++group) {
        const float noise = found[group - kSyncGroups];
        noises_[group] = noise > limit ? noise : usual_noise_;
        measured_.weights[group] = kGroup * usual_noise_ / noises_[group];
    }
    gains_ = track_gain(measured_).gains;
}

void SoftDecisions::write_llrs(float* llrs) const {
    const float* signs = shape_.scrambler().data();
    const size_t bits = shape_.bits_per_symbol();
    for (size_t group = kSyncGroups, first = 0; group < gains_.size(); ++group) {
        Sample aligned[kGroup];
        align(group, aligned);
        std::copy(aligned + kPilotPlace + 1, aligned + kGroup, aligned + kPilotPlace);
        const auto* axes = reinterpret_cast<const float*>(aligned);
        const size_t count = std::min((kGroup - 1) * bits, shape_.code_bits() - first);
        const float factor = llr_factor(group);
        for (size_t i = 0; i < count; ++i) {
            llrs[first + i] = (bits == 1 ? axes[2 * i] : axes[i]) * factor * signs[first + i];
        }
        first += count;
    }
}

float SoftDecisions::mean_gain_power() const {
    return sum_of_powers(gains_.data(), gains_.size()) / static_cast<float>(gains_.size()) + 1e-20F;
}

double SoftDecisions::snr() const { return mean_gain_power() / usual_noise_; }

Samples SoftDecisions::derotated(size_t most) const {
    const size_t groups = std::min(most / kGroup, gains_.size() - kSyncGroups);
    Samples symbols(groups * kGroup);
    const float floor = mean_gain_power() / 8;
    for (size_t i = 0; i < groups; ++i) {
        align(kSyncGroups + i, &symbols[i * kGroup]);
        // The floor keeps a dropout's noise from filling the display.
        const float unit = std::max(floor, power_of(gains_[kSyncGroups + i]));
        std::for_each_n(&symbols[i * kGroup], kGroup, [=](Sample& x) { x /= unit; });
    }
    return symbols;
}

} // namespace gr::bmpgmdd
