// Compares the kernels on symbols with sums over all the points in double precision.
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

bool near(double value, double wanted, double fraction = 1e-3) {
    return std::abs(value - wanted) <= fraction * std::abs(wanted);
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
    const simd::Expectations sums =
        kernels.expectations(symbols.data(), symbols.size(), demapping, 1e3F, nullptr);
    expect(sums.count == static_cast<double>(symbols.size()) &&
               near(sums.energy, energy / constellation.energy(), 0.02) &&
               near(sums.correlation,
                    demapping.gain * correlation / std::sqrt(constellation.energy()), 0.02),
           "expectations");
}

template <class Item, class Kernel> void check_moments(Kernel kernel, std::vector<Item> items) {
    constexpr float kGain = 1.0F / 32;
    items[0] = 0;
    simd::Moments wanted{static_cast<double>(items.size() - 1), 0, 0, 0};
    for (const Item item : items) {
        wanted.second += std::norm(item * kGain);
        wanted.fourth += std::norm(item * kGain) * std::norm(item * kGain);
    }
    items.insert(items.begin(), {NAN, INFINITY, 1 / kGain});
    const simd::Moments sums = kernel(items.data(), items.size(), kGain);
    expect(sums.count == wanted.count && sums.outliers == 2 && near(sums.second, wanted.second) &&
               near(sums.fourth, wanted.fourth),
           "moments");
}

void check_filter(const Kernels& kernels, size_t count) {
    constexpr size_t kSpan = 12;
    constexpr size_t kPhases = 8;
    const Symbols values = random_symbols(3 * count + kSpan);
    std::vector<float> taps;
    for (const simd::Symbol tap : random_symbols(kSpan * kPhases)) {
        taps.insert(taps.end(), 2, tap.real());
    }
    Symbols out(count);
    kernels.filter({taps.data(), kSpan, kPhases}, values.data(), 0.3, 2.625, count, out.data());
    bool right = true;
    for (size_t i = 0; i < count; ++i) {
        const size_t eighths = 2 + 21 * i;
        for (size_t j = 0; j < kSpan; ++j) {
            out[i] -= values[eighths / kPhases + j] * taps[2 * (eighths % kPhases * kSpan + j)];
        }
        right &= std::abs(out[i]) < 1e-4;
    }
    expect(right, "filter");
}

void check_steps(const Kernels& kernels, Symbols symbols) {
    symbols[0] = 0;
    Symbols phasors(symbols.size());
    kernels.phasors(symbols.data(), symbols.size(), phasors.data());
    expect(std::equal(symbols.begin(), symbols.end(), phasors.begin(),
                      [](simd::Symbol x, simd::Symbol unit) {
                          return std::abs(unit - x / (std::abs(x) + 1e-9F)) < 5e-3;
                      }),
           "phasors");

    std::vector<int8_t> values(512 + 2 * 37);
    std::vector<int8_t> signs(37);
    std::generate(values.begin(), values.end(),
                  [] { return below(2) == 0 ? 7 : static_cast<int>(below(15)) - 7; });
    std::generate(signs.begin(), signs.end(), [] { return below(4) == 0 ? -1 : 1; });
    std::vector<int16_t> sums(512, 1);
    kernels.sum_with_signs(values.data(), signs.data(), signs.size(), sums.size(), sums.data());
    bool right = true;
    for (size_t i = 0; i < sums.size(); ++i) {
        int sum = 0;
        for (size_t j = 0; j < signs.size(); ++j) {
            sum += signs[j] * values[i + 2 * j];
        }
        right &= sums[i] == sum;
    }
    expect(right, "sum_with_signs");
}

// `wanted(i)` computes the reference for value i.
template <class Wanted> void expect_near(const Symbols& given, Wanted wanted, const char* kernel) {
    bool right = true;
    for (size_t i = 0; i < given.size(); ++i) {
        right &= std::abs(given[i] - wanted(i)) < 0.001F * (1 + std::abs(given[i]));
    }
    expect(right, kernel);
}

void check_complex(const Kernels& kernels, size_t count) {
    using simd::Symbol;
    constexpr size_t kSpan = 7;
    const Symbols a = random_symbols(count + kSpan + simd::kCorrelationRun);
    const Symbols b = random_symbols(count + kSpan);
    const Symbol first(0.6F, -0.8F);
    const auto correlation = [&](size_t from, size_t length) {
        Symbol sum;
        for (size_t i = 0; i < length; ++i) {
            sum += a[from + i] * std::conj(b[i]);
        }
        return sum;
    };
    Symbols out(count);

    kernels.multiply_conjugate(a.data(), b.data(), count, first, out.data());
    expect_near(
        out, [&](size_t i) { return first * a[i] * std::conj(b[i]); }, "multiply_conjugate");

    std::copy_n(b.begin(), count, out.begin());
    kernels.decay_and_add(a.data(), count, 0.75F, out.data());
    expect_near(
        out, [&](size_t i) { return 0.75F * b[i] + a[i]; }, "decay_and_add");

    std::copy_n(a.begin(), count, out.begin());
    kernels.rotate(out.data(), count, first, std::polar(1.0, 0.25));
    expect_near(
        out, [&](size_t i) { return a[i] * first * std::polar(1.0F, 0.25F * i); }, "rotate");

    const Symbol slope(0.002F, 0.001F);
    kernels.derotate_by_line(a.data(), count, first, slope, out.data());
    expect_near(
        out, [&](size_t i) { return a[i] * std::conj(first + slope * static_cast<float>(i)); },
        "derotate_by_line");

    kernels.soft_signs(a.data(), count, {3, 0.5F}, out.data());
    expect(std::equal(out.begin(), out.end(), a.begin(),
                      [](Symbol sign, Symbol x) {
                          return std::abs(sign.real() - std::tanh(3 * x.real())) < 0.03F &&
                                 std::abs(sign.imag() - std::tanh(x.imag() / 2)) < 0.03F;
                      }),
           "soft_signs");

    // The points are those of 4-PAM on the real axis, where the likelihoods are easy to write out.
    const Symbol points[] = {-3, -1, 1, 3};
    const auto moment = [&](Symbol x, float power) {
        float sum = 0;
        float weights = 0;
        for (const Symbol point : points) {
            const float weight = std::exp(point.real() * (2 * x.real() - point.real() / 2));
            sum += weight * std::pow(point.real(), power);
            weights += weight;
        }
        return sum / weights;
    };
    Symbol means[32];
    Symbol squares[32];
    kernels.soft_symbols(a.data(), 32, points, 4, 2, 0.5F, means, squares);
    bool are_near = true;
    for (size_t i = 0; i < 32; ++i) {
        are_near &= std::abs(means[i] - moment(a[i], 1)) < 0.06F &&
                    std::abs(squares[i] - moment(a[i], 2)) < 0.15F;
    }
    expect(are_near, "soft_symbols");

    kernels.correlate_along(a.data(), b.data(), kSpan, count, out.data());
    expect_near(
        out, [&](size_t i) { return correlation(i, kSpan); }, "correlate_along");

    expect_near(
        {kernels.correlate(a.data(), b.data(), count)},
        [&](size_t /*i*/) { return correlation(0, count); }, "correlate");
}

} // namespace

void check_symbols(const Kernels& kernels, size_t count) {
    const Symbols symbols = random_symbols(count);
    check_filter(kernels, count);
    check_complex(kernels, count);
    check_steps(kernels, symbols);
    for (const size_t points : {2, 4, 8, 16, 32}) {
        check_constellation(kernels, random_symbols(points), symbols);
    }
    // These constellations have a factor for each of two axes, and are rotated and off centre.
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
    check_moments([&](const float* items, size_t size,
                      float gain) { return kernels.real_moments(items, size, gain, 0); },
                  values);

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
