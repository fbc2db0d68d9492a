#include "alignment/soft_metric.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstddef>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

// A value's penalty is 0 if the value agrees with its bit by at least half the typical magnitude.
// The penalty rises to this limit for a value that contradicts its bit by the typical magnitude. So
// an erasure costs 0.5, most noise costs nothing, and an impulse costs no more than any other
// contradiction.
constexpr double kContradiction = 1.5;

// Returns the median magnitude of a sample of the values, without the erasures.
double typical_magnitude(const std::vector<float>& values) {
    std::vector<float> sample;
    for (size_t i = 0; i < values.size(); i += values.size() / 1024 | 1) {
        if (std::abs(values[i]) > 0) {
            sample.push_back(std::min(std::abs(values[i]), FLT_MAX));
        }
    }
    const auto middle = sample.begin() + static_cast<std::ptrdiff_t>(sample.size() / 2);
    std::nth_element(sample.begin(), middle, sample.end());
    return sample.empty() ? 1 : *middle;
}

std::vector<double> penalties(const float* values, const std::vector<uint8_t>& bits,
                              double typical) {
    std::vector<double> result(bits.size());
    std::transform(bits.begin(), bits.end(), values, result.begin(), [=](uint8_t bit, float value) {
        const double agreement = std::isnan(value) ? 0 : (2 * bit - 1) * (value / typical);
        return std::clamp(0.5 - agreement, 0.0, kContradiction);
    });
    return result;
}

double sum_of(const std::vector<double>& terms, size_t first, size_t end) {
    return std::accumulate(terms.data() + first, terms.data() + end, 0.0);
}

double mean_square(const std::vector<double>& terms) {
    return std::inner_product(terms.begin(), terms.end(), terms.begin(), 0.0) /
           static_cast<double>(terms.size());
}

} // namespace

int better_fit(const std::vector<float>& values, const std::vector<uint8_t>& earlier,
               const std::vector<uint8_t>& later, bool compares_ends) {
    const size_t n = earlier.size();
    const size_t shift = values.size() - n;
    const double typical = typical_magnitude(values);
    const std::vector<double> first = penalties(values.data(), earlier, typical);
    const std::vector<double> second = penalties(values.data() + shift, later, typical);

    double lead = sum_of(second, 0, n - shift) - sum_of(first, shift, n);
    if (compares_ends) {
        const double at_ends = sum_of(second, n - shift, n) - sum_of(first, 0, shift);
        const double variance = std::min(mean_square(first), mean_square(second));
        const double by_chance = 4 * std::sqrt(2 * static_cast<double>(shift) * variance);
        lead += at_ends - std::clamp(at_ends, -by_chance, by_chance);
    }
    return std::abs(lead) < kContradiction / 2 ? 0 : lead > 0 ? 1 : -1;
}

} // namespace gr::bmpgmdd
