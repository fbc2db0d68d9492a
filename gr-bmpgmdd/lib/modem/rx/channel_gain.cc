#include "modem/rx/channel_gain.h"

namespace gr::bmpgmdd {

GainTrack track_gain(const GainMeasurements& measured) {
    const size_t count = measured.values.size();
    const std::vector<float>& weights = measured.weights;
    Samples weighted(count);
    std::transform(measured.values.begin(), measured.values.end(), weights.begin(),
                   weighted.begin(), std::multiplies<>());

    // A shorter window is chosen only if it improves the error by more than chance would.
    const float margin = 1 + 2 / static_cast<float>(count);
    GainTrack best{Samples(count), INFINITY};
    for (const float decay : {0.95F, 0.88F, 0.75F, 0.55F, 0.3F, 0.1F}) {
        const Samples sums = sums_of_neighbours(weighted, decay);
        const std::vector<float> totals = sums_of_neighbours(weights, decay);
        float error = 0;
        for (size_t i = 0; i < count; ++i) {
            error += weights[i] * power_of(measured.values[i] - sums[i] / (totals[i] + 1e-20F));
        }
        error /= static_cast<float>(count);
        if (error * margin < best.error) {
            best.error = error;
            for (size_t i = 0; i < count; ++i) {
                best.gains[i] = (sums[i] + weighted[i]) / (totals[i] + weights[i] + 1e-20F);
            }
        } else if (error > 1.01F * best.error * margin) {
            break;
        }
    }
    return best;
}

} // namespace gr::bmpgmdd
