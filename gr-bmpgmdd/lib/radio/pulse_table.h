#pragma once

#include "radio/samples.h"

namespace gr::bmpgmdd {

// A filter for complex values, tabulated at some phases between two of them.
class PulseTable {
public:
    // `pulse` has `phases` taps for each value that it spans.
    PulseTable(const std::vector<float>& pulse, size_t phases);

    size_t phases() const { return phases_; }
    size_t span() const { return span_; }

    // Oldest value first, each tap for I and again for Q. `phase` is up to `phases()`.
    const float* taps(size_t phase) const { return &taps_[2 * span_ * phase]; }

    // The output at that phase after the newest of `span()` values.
    Sample filter(const Sample* values, size_t phase) const {
        const auto* parts = reinterpret_cast<const float*>(values);
        const float* weights = taps(phase);
        float sums[2 * kAbreast] = {};
        for (size_t first = 0; first < 2 * span_; first += 2 * kAbreast) {
            for (size_t lane = 0; lane < 2 * kAbreast; ++lane) {
                sums[lane] += parts[first + lane] * weights[first + lane];
            }
        }
        return {sums[0] + sums[2] + sums[4] + sums[6], sums[1] + sums[3] + sums[5] + sums[7]};
    }

private:
    // Values that are summed side by side, so that the compiler can use vectors.
    static constexpr size_t kAbreast = 4;

    size_t phases_;
    size_t span_;
    std::vector<float> taps_;
};

} // namespace gr::bmpgmdd
