#include "channel/factors.h"

#include <algorithm>

namespace gr::bmpgmdd {
namespace {

using Points = std::vector<std::complex<double>>;

// `a` and `b` are the masks of two bits.
bool interact(const Points& x, unsigned a, unsigned b) {
    constexpr double kRounding = 2e-6; // of points given as floats
    for (unsigned label = 0; label < x.size(); ++label) {
        const auto mixed_difference = [&](auto of) {
            return std::abs(of(x[label]) - of(x[label ^ a]) - of(x[label ^ b]) +
                            of(x[label ^ a ^ b]));
        };
        if (mixed_difference([](auto point) { return point; }) > kRounding ||
            mixed_difference([](auto point) { return std::norm(point); }) > kRounding) {
            return true;
        }
    }
    return false;
}

// The mask of all the bits that a chain of interactions joins to those of `group`.
unsigned joined_to(const Points& x, unsigned group) {
    for (unsigned inside = 1; inside < x.size(); inside *= 2) {
        for (unsigned outside = 1; outside < x.size(); outside *= 2) {
            if ((group & inside) != 0 && (group & outside) == 0 && interact(x, inside, outside)) {
                return joined_to(x, group | outside);
            }
        }
    }
    return group;
}

} // namespace

std::vector<simd::Factor> factorise(const std::vector<simd::Symbol>& points, int bits,
                                    double scale) {
    Points x(points.size());
    std::transform(points.begin(), points.end(), x.begin(),
                   [=](std::complex<double> point) { return scale * point; });
    std::vector<simd::Factor> factors;
    for (unsigned left = x.size() - 1; left != 0;) {
        const unsigned group = joined_to(x, left & -left);
        left &= ~group;
        // The point of label 0 belongs to the first factor, and the others hold steps from it.
        const std::complex<double> origin = factors.empty() ? 0 : x[0];
        simd::Factor& factor = factors.emplace_back();
        for (int place = 0; place < bits; ++place) {
            if ((group >> (bits - 1 - place) & 1) != 0) {
                factor.places.push_back(place);
            }
        }
        for (unsigned label = 0; label < x.size(); ++label) {
            if ((label & ~group) == 0) {
                const simd::Symbol step(x[label] - origin);
                factor.shares.push_back(
                    {step.real(), step.imag(),
                     static_cast<float>(std::norm(x[label]) - std::norm(origin))});
            }
        }
    }
    return factors;
}

} // namespace gr::bmpgmdd
