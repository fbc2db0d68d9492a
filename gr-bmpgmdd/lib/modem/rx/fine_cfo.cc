#include "modem/rx/fine_cfo.h"

#include <numeric>

namespace gr::bmpgmdd {
namespace {

// In a frame of fewer groups, the sync word gives a better CFO estimate than the pilots do.
constexpr size_t kLongFrame = 128;

Samples steps_of(const Samples& values) {
    Samples steps;
    for (size_t i = 1; i < values.size(); ++i) {
        steps.push_back(values[i] * std::conj(values[i - 1]));
    }
    return steps;
}

Samples sums_of_runs(const Samples& values, size_t run) {
    Samples sums;
    for (size_t first = 0; first + run <= values.size(); first += run) {
        sums.push_back(std::accumulate(&values[first], &values[first] + run, Sample()));
    }
    return sums;
}

// Returns the drift of the CFO, in turns per group squared. Each longer lag refines the estimate
// from the shorter lags.
double find_drift(const Samples& steps) {
    constexpr size_t kRun = 16;
    const Samples sums = sums_of_runs(steps, kRun);
    double drift = 0;
    for (size_t lag = 1; 2 * lag <= sums.size(); lag *= 4) {
        const auto span = static_cast<double>(lag * kRun);
        drift +=
            cycles_of(correlate(&sums[lag], sums.data(), sums.size() - lag) * turn(-drift * span)) /
            span;
    }
    // A small drift is ignored, because it may be only noise and the last stage can track it
    // anyway.
    return std::abs(drift) * static_cast<double>(steps.size()) > 0.05 ? drift : 0;
}

} // namespace

std::vector<double> track_cfo(Samples seen, double rough, size_t anchor) {
    std::vector<double> track(seen.size());
    for (size_t group = 0; group < track.size(); ++group) {
        track[group] = rough * static_cast<double>(group);
    }
    if (seen.size() >= kLongFrame) {
        const Samples steps = steps_of(seen);
        const double drift = find_drift(steps);
        const auto drifted = [&](size_t group) {
            return drift * (static_cast<double>(group) - static_cast<double>(anchor));
        };
        Sample sum;
        for (size_t group = 0; group < steps.size(); ++group) {
            sum += drift == 0 ? steps[group] : steps[group] * turn(-drifted(group));
        }
        const double rest = cycles_of(sum);
        double phase = 0;
        for (size_t group = 1; group < track.size(); ++group) {
            phase += rest + drifted(group - 1);
            track[group] += phase;
            seen[group] *= turn(-phase);
        }
    }

    constexpr size_t kRun = 8;
    const Samples leaps = steps_of(sums_of_runs(seen, kRun));
    if (!leaps.empty()) {
        const Samples around = sums_of_neighbours(leaps, 0.9F);
        std::vector<double> frequencies(leaps.size());
        std::transform(leaps.begin(), leaps.end(), around.begin(), frequencies.begin(),
                       [](Sample own, Sample others) { return cycles_of(others + own) / kRun; });
        double phase = 0;
        for (size_t group = 1; group < track.size(); ++group) {
            const size_t run = (std::max(group - 1, kRun / 2) - kRun / 2) / kRun;
            phase += frequencies[std::min(run, leaps.size() - 1)];
            track[group] += phase;
        }
    }
    return track;
}

} // namespace gr::bmpgmdd
