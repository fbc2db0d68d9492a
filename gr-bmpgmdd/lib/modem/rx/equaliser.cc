#include "modem/rx/equaliser.h"

#include "modem/rx/least_squares.h"
#include "simd/modem/kernels.h"

namespace gr::bmpgmdd {
namespace {

struct Span {
    size_t behind;
    size_t ahead;
    constexpr size_t size() const { return behind + 1 + ahead; }
};

// The inverse of a delayed path decays slowly, and mostly needs the earlier symbols.
constexpr Span kShort{6, 4};
constexpr Span kLong{24, 10};

// Every code decodes far below this SINR of 20 dB, so a frame above it needs no equaliser.
constexpr float kAmpleSinr = 100;

bool is_clean(const Samples& frame, const std::vector<KnownSymbol>& known) {
    float signal = 0;
    float error = 0;
    for (const KnownSymbol& symbol : known) {
        signal += symbol.weight * power_of(symbol.wanted);
        error += symbol.weight * power_of(symbol.wanted - frame[symbol.position]);
    }
    return signal > kAmpleSinr * error;
}

// Returns whether the errors correlate with the nearby symbols. Without multipath, each lag scores
// 1 on average.
bool shows_multipath(const Samples& frame, const std::vector<KnownSymbol>& known) {
    Sample sums[kShort.size()] = {};
    float chance = 0;
    for (const KnownSymbol& symbol : known) {
        if (symbol.position >= kShort.behind && symbol.position + kShort.ahead < frame.size()) {
            const Sample* around = &frame[symbol.position - kShort.behind];
            const Sample error = symbol.weight * std::conj(symbol.wanted - frame[symbol.position]);
            for (size_t i = 0; i < kShort.size(); ++i) {
                sums[i] += around[i] * error;
            }
            chance += power_of(error) * power_of(around[0]);
        }
    }
    sums[kShort.behind] = 0;
    return sum_of_powers(sums, kShort.size()) > 3.5F * (kShort.size() - 1) * chance;
}

// Divides the known symbols into `parts` runs, and returns a least-squares problem for each run. A
// problem has a column for each tap of the long filter. Its target is the error, so the fit is a
// correction to the identity filter.
std::vector<LeastSquares> problems_of(const Samples& frame, const std::vector<KnownSymbol>& known,
                                      size_t parts) {
    const size_t rows = known.size();
    Samples columns((kLong.size() + 1) * rows);
    for (size_t row = 0; row < rows; ++row) {
        const auto& [position, wanted, weight] = known[row];
        const float root = std::sqrt(weight);
        const size_t end = std::min(kLong.size(), frame.size() + kLong.behind - position);
        for (size_t tap = kLong.behind - std::min(kLong.behind, position); tap < end; ++tap) {
            columns[tap * rows + row] = root * frame[position + tap - kLong.behind];
        }
        columns[kLong.size() * rows + row] = root * (wanted - frame[position]);
    }
    std::vector<LeastSquares> problems;
    for (size_t part = 0; part < parts; ++part) {
        const size_t first = rows * part / parts;
        problems.emplace_back(&columns[first], rows, kLong.size(),
                              rows * (part + 1) / parts - first);
    }
    return problems;
}

// Returns the expected error of a filter on symbols to which the filter was not fitted.
double final_prediction_error(const LeastSquares::Fit& fit, size_t rows) {
    const double ratio = static_cast<double>(fit.taps.size()) / static_cast<double>(rows);
    return fit.error * (1 + ratio) / (1 - ratio);
}

} // namespace

Equaliser::Equaliser(const Samples& frame, const std::vector<KnownSymbol>& known) {
    if (is_clean(frame, known) || !shows_multipath(frame, known)) {
        return;
    }
    size_t most_parts = 1;
    while (4 * kLong.size() * 2 * most_parts < known.size()) {
        most_parts *= 2;
    }
    const std::vector<LeastSquares> problems = problems_of(frame, known, most_parts);

    double least = INFINITY;
    const auto try_fit = [&](Span span, size_t count) {
        std::vector<Part> parts;
        double error = 0;
        for (size_t part = 0, each = most_parts / count; part < count; ++part) {
            LeastSquares problem = problems[part * each];
            for (size_t i = 1; i < each; ++i) {
                problem += problems[part * each + i];
            }
            LeastSquares::Fit fit = problem.solve(kLong.behind - span.behind, span.size());
            error += final_prediction_error(fit, problem.rows());
            fit.taps[span.behind] += 1;
            parts.push_back({known[known.size() * part / count].position, std::move(fit.taps)});
        }
        if (!(error < least)) {
            return false;
        }
        least = error;
        parts_ = std::move(parts);
        behind_ = span.behind;
        return true;
    };
    // A single tap is only a gain, which the later stages estimate anyway. Its fit just sets the
    // error that a filter must improve on.
    try_fit({0, 0}, 1);
    parts_.clear();
    try_fit(kShort, 1);
    try_fit(kLong, 1);
    for (size_t count = 2; count <= most_parts && try_fit(kLong, count);) {
        count *= 2;
    }
}

Samples Equaliser::apply(const Samples& frame) const {
    Samples wide(frame.size() + kLong.size() + simd::kCorrelationRun);
    std::copy(frame.begin(), frame.end(), &wide[behind_]);
    Samples out(frame.size());
    size_t end = out.size();
    for (auto part = parts_.rbegin(); part != parts_.rend(); end = part++->first) {
        simd::modem_kernels().correlate_along(&wide[part->first], part->taps.data(),
                                              part->taps.size(), end - part->first,
                                              &out[part->first]);
    }
    return out;
}

} // namespace gr::bmpgmdd
