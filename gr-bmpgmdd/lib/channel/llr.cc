#include "channel/llr.h"
#include "codes/require.h"
#include "simd/channel/kernels.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <set>

namespace gr::bmpgmdd {
namespace {

// The kernels multiply the result by the distance between two points, and that product must not
// overflow.
float to_float(double value) {
    return static_cast<float>(std::clamp<double>(value, FLT_MIN, FLT_MAX / 8));
}

using Points = std::vector<std::complex<double>>;

// Returns whether two bits of the label must be demapped together. `a` and `b` are the bits' masks.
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

// Returns the mask of all bits that a chain of interactions joins to the bits of `group`.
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

// Splits the bits of a constellation's labels into as many factors as it can, with the points
// multiplied by `scale`.
//
// A *factor* is a group of bits that can be demapped independently of the other bits. Two bits are
// independent if the change that one bit makes to x and to |x|^2 never depends on the other bit. A
// Gray QAM has one factor per axis, at any rotation, and QPSK has one factor per bit.
std::vector<simd::Factor> factorise(const std::vector<simd::Symbol>& points, int bits,
                                    double scale) {
    Points x(points.size());
    std::transform(points.begin(), points.end(), x.begin(),
                   [=](std::complex<double> point) { return scale * point; });
    std::vector<simd::Factor> factors;
    for (unsigned left = x.size() - 1; left != 0;) {
        const unsigned group = joined_to(x, left & -left);
        left &= ~group;
        // The point of label 0 belongs to the first factor, and the other factors hold differences
        // from that point.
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

} // namespace

void check_noise_variance(double noise_variance) {
    require(std::isfinite(noise_variance) && noise_variance > 0,
            "noise_variance must be a positive number, not ", noise_variance);
}

Constellation::Constellation(std::vector<Symbol> points) : points_(std::move(points)) {
    while (size_t{1} << bits_ < points_.size()) {
        ++bits_;
    }
    require(size_t{1} << bits_ == points_.size() && bits_ >= 1 && bits_ <= simd::kMaxBitsPerSymbol,
            "a constellation needs 2, 4, 8, ... or 1024 points, not ", points_.size());
    for (const Symbol point : points_) {
        energy_ += std::norm(std::complex<double>(point)) / static_cast<double>(points_.size());
        constant_modulus_ &=
            std::abs(std::abs(point) - std::abs(points_[0])) < 1e-3 * std::abs(point);
    }
    require(std::isfinite(energy_) && energy_ > 0,
            "a constellation's points must be finite and not all zero");
    factors_ = factorise(points_, bits_, 1 / std::sqrt(energy_));
}

void Constellation::modulate(const uint8_t* bits, size_t count, Symbol* symbols) const {
    for (size_t i = 0; i < count; ++i) {
        size_t label = 0;
        for (int bit = 0; bit < bits_; ++bit) {
            label = label << 1 | (*bits++ & 1U);
        }
        symbols[i] = points_[label];
    }
}

simd::Demapping Constellation::demapping(Channel channel) const {
    // Above this limit, the kernels' products could overflow, and only the signs of the LLRs
    // matter.
    constexpr double kMostPrecision = 1e30;
    const double amplitude = channel.amplitude * std::sqrt(energy_);
    const double precision =
        std::min(amplitude * amplitude / channel.noise_variance, kMostPrecision);
    return {factors_, bits_, to_float(2 * precision / amplitude), to_float(precision)};
}

void Constellation::llrs(const Symbol* symbols, size_t count, Channel channel, float* llrs) const {
    simd::channel_kernels().demap(symbols, count, demapping(channel), llrs);
}

Constellation real_levels(const std::vector<float>& levels, bool is_differential) {
    const size_t count = levels.size();
    require(count >= 2 && count <= size_t{1} << simd::kMaxBitsPerSymbol &&
                (count & (count - 1)) == 0,
            "levels must be a list of 2, 4, 8, ... or 1024 numbers, not ", count);
    require(std::all_of(levels.begin(), levels.end(), [](float x) { return std::isfinite(x); }) &&
                std::set(levels.begin(), levels.end()).size() == count,
            "levels must be finite and differ from each other");
    require(!is_differential || (count == 2 && levels[0] == -levels[1]),
            "differential needs exactly two levels, of equal magnitude and opposite sign, because "
            "it corrects an inverted polarity");
    return Constellation({levels.begin(), levels.end()});
}

} // namespace gr::bmpgmdd
