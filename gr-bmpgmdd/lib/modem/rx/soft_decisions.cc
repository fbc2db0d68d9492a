#include "modem/rx/soft_decisions.h"

#include "simd/channel/kernels.h"

#include <numeric>

namespace gr::bmpgmdd {
namespace {

using waveform::kGroup;
using waveform::kPilotPlace;
using waveform::kSyncGroups;

// The frame has unit power, so this is an Es/N0 of 50 dB.
constexpr float kLeastNoise = 1e-5F;

// A group's own noise estimate is accurate to about 20%, so it is used only if it exceeds the
// frame's usual noise by this factor.
constexpr float kUnusual = 2;

} // namespace

SoftDecisions::SoftDecisions(const waveform::FrameShape& shape, const Samples& frame,
                             GainTrack track, GainMeasurements measured)
    : shape_(shape), frame_(frame), gains_(std::move(track.gains)), measured_(std::move(measured)),
      powers_(waveform::group_powers(frame)), energies_(gains_.size()), noises_(gains_.size()),
      usual_noise_(std::max(kLeastNoise, track.error)) {
    for (size_t group = 0; group < gains_.size(); ++group) {
        // Any difference between the measured power and the gain's power is treated as noise.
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

void SoftDecisions::align_data(size_t group, Sample* aligned) const {
    align(group, aligned);
    std::copy(aligned + kPilotPlace + 1, aligned + kGroup, aligned + kPilotPlace);
}

// For BPSK and QPSK, an LLR is this factor times the real or imaginary part of an aligned symbol.
float SoftDecisions::llr_factor(size_t group) const {
    return (shape_.bits_per_symbol() == 1 ? 4 : static_cast<float>(2 * M_SQRT2)) / noises_[group];
}

// Writes the posterior mean of each symbol of a group, and returns their mean energy.
float SoftDecisions::expect(size_t group, const Sample* aligned, Sample* means) const {
    if (group < shape_.head_groups()) {
        std::copy_n(&shape_.head()[group * kGroup], kGroup, means);
        return 1;
    }
    const int bits = shape_.bits_per_symbol();
    float energy = kGroup;
    if (bits <= 2) {
        const float factor = llr_factor(group) / 2;
        simd::modem_kernels().soft_signs(aligned, kGroup, {factor, bits == 1 ? 0 : factor}, means);
        const float level = bits == 1 ? 1 : static_cast<float>(M_SQRT1_2);
        std::for_each_n(means, kGroup, [=](Sample& mean) { mean *= level; });
    } else {
        const Samples& points = waveform::constellation(bits).points();
        Sample squares[kGroup];
        simd::modem_kernels().soft_symbols(
            aligned, kGroup, points.data(), points.size(), 2 / noises_[group],
            power_of(gains_[group]) / noises_[group], means, squares);
        squares[kPilotPlace] = 1;
        const Sample sum = std::accumulate(squares, squares + kGroup, Sample());
        energy = sum.real() + sum.imag();
    }
    means[kPilotPlace] = shape_.pilot(group);
    return energy / kGroup;
}

// Measures the group's gain, and returns its noise.
float SoftDecisions::decide(size_t group) {
    Sample aligned[kGroup];
    Sample means[kGroup];
    align(group, aligned);
    const float energy = energies_[group] = expect(group, aligned, means);
    measured_.values[group] = correlate(&frame_[group * kGroup], means, kGroup) / (energy * kGroup);
    offset_ += (correlate(&frame_[group * kGroup], ones_.data(), kGroup) -
                gains_[group] * correlate(means, ones_.data(), kGroup)) /
               static_cast<float>(frame_.size() - waveform::kSyncSymbols);
    const float explained = correlate(aligned, means, kGroup).real() / kGroup;
    return std::max(kLeastNoise, powers_[group] - 2 * explained + energy * power_of(gains_[group]));
}

void SoftDecisions::refine() {
    std::vector<float> found;
    offset_ = 0;
    for (size_t group = kSyncGroups; group < gains_.size(); ++group) {
        found.push_back(decide(group));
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
        measured_.weights[group] = kGroup * energies_[group] * usual_noise_ / noises_[group];
    }
    gains_ = track_gain(measured_).gains;
}

void SoftDecisions::write_llrs(float* llrs) const {
    if (shape_.bits_per_symbol() <= 2) {
        write_linear_llrs(llrs);
    } else {
        write_demapped_llrs(llrs);
    }
}

void SoftDecisions::write_linear_llrs(float* llrs) const {
    const float* signs = shape_.scrambler();
    const size_t bits = shape_.bits_per_symbol();
    for (size_t group = shape_.head_groups(), first = 0; group < gains_.size(); ++group) {
        Sample aligned[kGroup];
        align_data(group, aligned);
        const auto* axes = reinterpret_cast<const float*>(aligned);
        const size_t count = std::min((kGroup - 1) * bits, shape_.code_bits() - first);
        const float factor = llr_factor(group);
        for (size_t i = 0; i < count; ++i) {
            llrs[first + i] = (bits == 1 ? axes[2 * i] : axes[i]) * factor * signs[first + i];
        }
        first += count;
    }
}

// The demapper treats each symbol as if it came from a fading channel, and the symbol is scaled to
// a noise variance of 1.
void SoftDecisions::write_demapped_llrs(float* llrs) const {
    const Constellation& constellation = waveform::constellation(shape_.bits_per_symbol());
    const size_t count = (gains_.size() - shape_.head_groups()) * (kGroup - 1);
    Samples symbols(count + 1);
    std::vector<float> strengths(simd::padded(count));
    for (size_t group = shape_.head_groups(), first = 0; first < count;
         ++group, first += kGroup - 1) {
        align_data(group, &symbols[first]);
        const float precision = 1 / noises_[group];
        std::for_each_n(&symbols[first], kGroup - 1, [=](Sample& x) { x *= precision; });
        std::fill_n(&strengths[first], kGroup - 1, power_of(gains_[group]) * precision);
    }
    simd::Demapping demapping = constellation.demapping({1, 1});
    demapping.strengths = strengths.data();
    std::vector<float> scrambled(count * demapping.bits);
    simd::channel_kernels().demap(symbols.data(), count, demapping, scrambled.data());
    std::transform(shape_.scrambler(), shape_.scrambler() + shape_.code_bits(), scrambled.begin(),
                   llrs, std::multiplies<>());
}

float SoftDecisions::mean_gain_power() const {
    return sum_of_powers(gains_.data(), gains_.size()) / static_cast<float>(gains_.size()) + 1e-20F;
}

// A frame that is repeated many times has a nonzero mean. If there is no CFO, the front end
// mistakes that mean for a DC offset and removes it. The resulting error is not channel noise, so
// it is subtracted here.
double SoftDecisions::snr() const {
    return mean_gain_power() /
           std::max(kLeastNoise, usual_noise_ - std::min(power_of(offset_), usual_noise_ / 2));
}

std::vector<float> SoftDecisions::snrs_of_parts(size_t symbols) const {
    const size_t groups = gains_.size() - kSyncGroups;
    std::vector<float> snrs(std::max<size_t>(1, groups * kGroup / symbols));
    const size_t each = groups / snrs.size();
    for (size_t i = 0; i < each * snrs.size(); ++i) {
        const size_t group = kSyncGroups + i;
        snrs[i / each] += power_of(gains_[group]) / noises_[group] / static_cast<float>(each);
    }
    return snrs;
}

Samples SoftDecisions::derotated(size_t most) const {
    Samples symbols;
    const float floor = mean_gain_power() / 8;
    for (size_t group = shape_.head_groups(); group < gains_.size() && symbols.size() < most;
         ++group) {
        Sample aligned[kGroup];
        align_data(group, aligned);
        // The floor keeps the noise in a dropout from filling the display.
        const float unit = std::max(floor, power_of(gains_[group]));
        std::transform(aligned, aligned + std::min(kGroup - 1, most - symbols.size()),
                       std::back_inserter(symbols), [=](Sample x) { return x / unit; });
    }
    return symbols;
}

} // namespace gr::bmpgmdd
