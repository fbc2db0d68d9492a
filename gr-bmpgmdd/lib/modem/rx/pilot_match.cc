#include "modem/rx/pilot_match.h"

#include <numeric>

namespace gr::bmpgmdd {
namespace {

// Returns, for each group, the phase step from the previous pilot as a phasor. The last `missing`
// symbols are not read.
Samples pilot_steps(const waveform::FrameShape& shape, const Sample* frame, size_t missing = 0) {
    Samples steps(shape.groups());
    Sample last;
    for (size_t group = waveform::kSyncGroups;
         (group + 1) * waveform::kGroup + missing <= shape.length(); ++group) {
        const Sample seen = phasor_of(frame[group * waveform::kGroup + waveform::kPilotPlace]) *
                            std::conj(shape.pilot(group));
        steps[group] = seen * std::conj(last);
        last = seen;
    }
    return steps;
}

} // namespace

bool has_pilots(const waveform::FrameShape& shape, const Sample* frame) {
    // Within a run of this many groups, a drifting carrier rotates the steps only slightly. A run's
    // score is 1 on average without pilots, and 19 with pilots at an Es/N0 of 4 dB.
    constexpr size_t kRun = 32;
    const Samples steps = pilot_steps(shape, frame);
    float total = 0;
    float runs = 0;
    float clear_runs = 0;
    for (size_t first = waveform::kSyncGroups; first + kRun <= steps.size(); first += kRun) {
        const float score =
            power_of(std::accumulate(&steps[first], &steps[first] + kRun, Sample())) / kRun;
        total += score;
        runs += 1;
        clear_runs += score > 3 ? 1 : 0;
    }
    return total > 2 * runs + 12 && clear_runs >= 0.8F * runs;
}

size_t likeliest_advance(const waveform::FrameShape& shape, const Sample* expected, size_t most) {
    // The test uses a run of groups from the middle of the frame, which is furthest from the
    // disturbance that hid the sync words.
    constexpr size_t kRun = 64;
    const size_t first = shape.groups() / 2;
    size_t best = 0;
    float highest = 0;
    for (size_t advance = 0; advance <= most; ++advance) {
        const Sample* symbol =
            expected - advance + first * waveform::kGroup + waveform::kPilotPlace;
        Sample sum;
        for (size_t group = first; group < first + kRun; ++group, symbol += waveform::kGroup) {
            sum += symbol[waveform::kGroup] * std::conj(*symbol) *
                   std::conj(shape.pilot(group + 1)) * shape.pilot(group);
        }
        if (const float size = std::abs(sum.real()) + std::abs(sum.imag()); size > highest) {
            highest = size;
            best = advance;
        }
    }
    return best;
}

Samples splice(const waveform::FrameShape& shape, const Sample* front, const Sample* back,
               size_t missing) {
    const size_t gap = missing / waveform::kGroup;
    const Samples early = pilot_steps(shape, front, missing);
    const Samples late = pilot_steps(shape, back);
    Samples both(early.size());
    std::transform(early.begin(), early.end(), late.begin(), both.begin(), std::plus<>());
    const Samples usual = sums_of_neighbours(both, 0.97F);
    const auto agreement = [&](const Samples& steps, size_t group) {
        return (steps[group] * std::conj(phasor_of(usual[group]))).real();
    };

    // Moving the gap one group later adds a pilot from `front`, and removes a pilot from `back`.
    size_t best = 0;
    float gain = 0;
    float most = 0;
    for (size_t group = 0; group + gap < early.size(); ++group) {
        gain += agreement(early, group) - agreement(late, group + gap);
        if (gain > most) {
            most = gain;
            best = group + 1;
        }
    }
    Samples frame(shape.length());
    const size_t end_of_front = std::min(best * waveform::kGroup, frame.size() - missing);
    std::copy_n(front, end_of_front, frame.begin());
    std::copy(back + end_of_front + missing, back + frame.size(),
              frame.data() + end_of_front + missing);
    return frame;
}

} // namespace gr::bmpgmdd
