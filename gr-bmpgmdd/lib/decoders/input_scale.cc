#include "decoders/input_scale.h"

#include <cfloat>
#include <cmath>

namespace gr::bmpgmdd {
namespace {

// A true LLR with this mean has twice that variance.
double probability_below(double llr, double mean) {
    return std::erfc((mean - llr) / (2 * std::sqrt(mean))) / 2;
}

double magnitude_quartile(double mean) {
    double low = 0;
    double high = mean + 1;
    while (high - low > 1e-6) {
        const double middle = (low + high) / 2;
        (probability_below(middle, mean) - probability_below(-middle, mean) < 0.25 ? low : high) =
            middle;
    }
    return low;
}

} // namespace

double waterfall_llr(const ProductCode& code, double gap_db) {
    // The usual fit to the inverse of the J function gives the variance at capacity.
    const double variance =
        std::pow(-std::log2(1 - std::pow(code.rate(), 1 / 1.1064)) / 0.3073, 1 / 0.8935);
    const double short_frame_db = std::min(2.0, 20 / std::sqrt(code.n()));
    return variance / 2 * std::pow(10, (gap_db + short_frame_db) / 10);
}

AutomaticScale::AutomaticScale(double mean_llr)
    : quartile_(magnitude_quartile(mean_llr)),
      hard_llr_(std::log(1 / probability_below(0, mean_llr) - 1)) {}

AutomaticScale::Choice AutomaticScale::choose(simd::Quartile quartile) const {
    if (quartile.magnitude == 0 || std::isinf(quartile.magnitude)) {
        return {1, static_cast<int>(hard_llr_ * cell::kUnitsPerLlr)};
    }
    const double scale = (quartile.is_smallest ? hard_llr_ : quartile_) / quartile.magnitude;
    return {static_cast<float>(std::min<double>(scale, FLT_MAX / cell::kUnitsPerLlr)),
            cell::kMaxLevel};
}

} // namespace gr::bmpgmdd
