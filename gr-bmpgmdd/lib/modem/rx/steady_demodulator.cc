#include "modem/rx/demodulator.h"

namespace gr::bmpgmdd {
namespace {

using waveform::kGroup;
using waveform::kPilotPlace;

// The maximum error of the given CFO, in cycles per symbol.
constexpr double kSteadyReach = 2e-3;

// Scales the frame to unit power. A group with more power than most may contain a burst of noise,
// so such a group is scaled down by its own power.
void weigh_groups(Samples& frame) {
    const std::vector<float> powers = waveform::group_powers(frame, 1e-30F);
    const float median = median_of(powers);
    for (size_t group = 0; group < powers.size(); ++group) {
        const float weight = std::sqrt(median) / std::max(median, powers[group]);
        std::for_each_n(&frame[group * kGroup], kGroup, [=](Sample& x) { x *= weight; });
    }
}

// Squared BPSK symbols are a tone at twice the CFO. This function finds the peak of their
// periodogram, and derotates the frame by half of the peak's frequency and half of its phase.
void remove_carrier(Samples& frame) {
    Samples squares(frame.size() / kGroup);
    for (size_t i = 0; i < frame.size(); ++i) {
        squares[i / kGroup] += frame[i] * frame[i];
    }
    // An error of half a step rotates the ends of the frame by less than 3 degrees.
    const double step = 1 / (32.0 * static_cast<double>(frame.size()));
    Sample peak;
    double cfo = 0;
    for (int i = 0; i * step <= 2 * kSteadyReach; ++i) {
        const double tried = i * step - kSteadyReach;
        const Sample rotation = turn(-2 * tried * kGroup);
        Sample sum;
        for (auto square = squares.rbegin(); square != squares.rend(); ++square) {
            sum = sum * rotation + *square;
        }
        if (power_of(sum) > power_of(peak)) {
            peak = sum;
            cfo = tried;
        }
    }
    // The peak has the phase of the middle of the first group.
    mix(frame.data(), frame.size(), turn(cfo * (kGroup - 1) / 2 - cycles_of(peak) / 2), -cfo);
}

} // namespace

void demodulate_steadily(const waveform::FrameShape& shape, Samples frame, double cfo,
                         float* soft_bits) {
    weigh_groups(frame);
    mix(frame.data(), frame.size(), 1, -cfo);
    for (size_t i = 0; i < shape.head().size(); ++i) {
        frame[i] *= std::conj(shape.head()[i]);
    }
    remove_carrier(frame);

    float agreement = 0;
    size_t bit = 0;
    for (size_t i = 0; i < frame.size(); ++i) {
        if (i < shape.head().size()) {
            agreement += frame[i].real();
        } else if (i % kGroup == kPilotPlace) {
            agreement += frame[i].real() * shape.pilot(i / kGroup).real();
        } else if (bit < shape.code_bits()) {
            soft_bits[bit] = frame[i].real() * shape.scrambler()[bit];
            ++bit;
        }
    }
    if (agreement < 0) {
        std::transform(soft_bits, soft_bits + bit, soft_bits, std::negate<>());
    }
}

} // namespace gr::bmpgmdd
