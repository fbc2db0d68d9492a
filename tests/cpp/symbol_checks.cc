// The kernels on symbols, beside sums over all the points in doubles.
#include "channel/llr.h"
#include "kernel_checks.h"

#include <cmath>

namespace checks {
namespace {

using Symbols = std::vector<simd::Symbol>;

Symbols random_symbols(size_t count) {
    const auto part = [] { return static_cast<float>(below(640)) / 160 - 2.003125F; };
    Symbols symbols(count);
    std::generate(symbols.begin(), symbols.end(), [&] { return simd::Symbol(part(), part()); });
    return symbols;
}

bool near(double value, double wanted, double share = 1e-3) {
    return std::abs(value - wanted) <= share * std::abs(wanted);
}

void check_constellation(const Kernels& kernels, const Symbols& points, const Symbols& symbols) {
    constexpr double kVariance = 0.3;
    const Constellation constellation(points);
    const simd::Demapping demapping = constellation.demapping({1, kVariance});
    const int bits = demapping.bits;
    std::vector<float> llrs(symbols.size() * bits);
    kernels.demap(symbols.data(), symbols.size(), demapping, llrs.data());

    bool right = true;
    double correlation = 0;
    double energy = 0;
    for (size_t i = 0; i < symbols.size(); ++i) {
        const std::complex<double> y = symbols[i];
        const auto sum = [&](auto term) {
            double total = 0;
            for (size_t label = 0; label < points.size(); ++label) {
                const std::complex<double> x = points[label];
                total += term(label, x) * std::exp(-std::norm(y - x) / kVariance);
            }
            return total;
        };
        for (int bit = 0; bit < bits; ++bit) {
            const double ones =
                sum([&](size_t label, auto) { return label >> (bits - 1 - bit) & 1; });
            const double zeros =
                sum([&](size_t label, auto) { return ~label >> (bits - 1 - bit) & 1; });
            right &= std::abs(llrs[i * bits + bit] - std::log(ones / zeros)) < 2e-3;
        }
        const double all = sum([](size_t, auto) { return 1; });
        correlation += sum([&](size_t, auto x) { return (y * std::conj(x)).real(); }) / all;
        energy += sum([](size_t, auto x) { return std::norm(x); }) / all;
    }
    expect(right, "demap");
    const simd::Expectations sums = kernels.expectations(symbols.data(), symbols.size(), demapping);
    expect(sums.count == static_cast<double>(symbols.size()) &&
               near(sums.energy, energy / constellation.energy(), 0.02) &&
               near(sums.correlation,
                    demapping.gain * correlation / std::sqrt(constellation.energy()), 0.02),
           "expectations");
}

template <class Item, class Kernel> void check_moments(Kernel kernel, std::vector<Item> items) {
    items[0] = 0;
    simd::Moments wanted{static_cast<double>(items.size() - 1), 0, 0};
    for (const Item item : items) {
        wanted.second += 4 * std::norm(item);
        wanted.fourth += 16 * std::norm(item) * std::norm(item);
    }
    items.insert(items.begin(), {NAN, INFINITY});
    const simd::Moments sums = kernel(items.data(), items.size(), 2);
    expect(sums.count == wanted.count && near(sums.second, wanted.second) &&
               near(sums.fourth, wanted.fourth),
           "moments");
}

} // namespace

void check_symbols(const Kernels& kernels, size_t count) {
    const Symbols symbols = random_symbols(count);
    for (const size_t points : {2, 4, 8, 16, 32}) {
        check_constellation(kernels, random_symbols(points), symbols);
    }
    // These have a factor for each of two axes, which are turned and off centre.
    for (const std::vector<float>& levels :
         {std::vector<float>{-1, 1}, {-0.9F, -0.3F, 0.9F, 0.3F}}) {
        Symbols points;
        for (const float real : levels) {
            for (const float imaginary : levels) {
                points.push_back(simd::Symbol(real + 0.25F, imaginary) * std::polar(1.0F, 0.4F));
            }
        }
        expect(Constellation(points).demapping({}).factors.size() == 2, "a QAM has two factors");
        check_constellation(kernels, points, symbols);
    }

    std::vector<float> values(count);
    std::transform(symbols.begin(), symbols.end(), values.begin(),
                   [](simd::Symbol y) { return 9 * y.real(); });
    check_moments(kernels.complex_moments, symbols);
    check_moments(kernels.real_moments, values);

    std::vector<float> tripled(count);
    kernels.multiply(values.data(), count, 3, tripled.data());
    expect(std::equal(values.begin(), values.end(), tripled.begin(),
                      [](float x, float y) { return 3 * x == y; }),
           "multiply");

    values.insert(values.begin(), {NAN, INFINITY, -1e20F});
    std::vector<int8_t> bytes(values.size());
    kernels.round_llrs(values.data(), values.size(), bytes.data());
    expect(std::equal(values.begin(), values.end(), bytes.begin(),
                      [](float x, int8_t byte) {
                          return byte == (std::isnan(x)
                                              ? 0
                                              : std::lrint(std::clamp(8 * x, -127.0F, 127.0F)));
                      }),
           "round_llrs");
}

} // namespace checks
