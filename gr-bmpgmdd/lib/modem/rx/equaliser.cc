#include "modem/rx/equaliser.h"

namespace gr::bmpgmdd {
namespace {

struct Span {
    size_t behind;
    size_t ahead;
    constexpr size_t size() const { return behind + 1 + ahead; }
};

// The inverse of a late path dies away slowly, and mostly needs the earlier symbols.
constexpr Span kShort{6, 4};
constexpr Span kLong{24, 10};
constexpr size_t kMargin = 24;

Samples with_margins(const Samples& frame) {
    Samples wide(frame.size() + 2 * kMargin);
    std::copy(frame.begin(), frame.end(), wide.begin() + kMargin);
    return wide;
}

// Whether the errors correlate with the symbols nearby. Each lag scores 1 on average if not.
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

// The least squares, by conjugate gradients from a filter that does nothing.
class Fit {
public:
    Fit(const Samples& wide, const std::vector<KnownSymbol>& known, Span span)
        : taps(span.size()), first_(&wide[kMargin - span.behind]), known_(known) {
        taps[span.behind] = 1;
        Samples errors = outputs(taps);
        for (size_t i = 0; i < known.size(); ++i) {
            errors[i] = known[i].wanted - errors[i];
        }
        Samples direction(taps.size());
        float last_slope = INFINITY;
        for (int round = 0; round < 12; ++round) {
            const Samples gradient = gradient_of(errors);
            const float slope = sum_of_powers(gradient.data(), gradient.size());
            for (size_t i = 0; i < taps.size(); ++i) {
                direction[i] = gradient[i] + direction[i] * (slope / last_slope);
            }
            last_slope = slope + 1e-30F;
            const Samples change = outputs(direction);
            const float step = slope / (weighted_power(change) + 1e-30F);
            for (size_t i = 0; i < taps.size(); ++i) {
                taps[i] += step * direction[i];
            }
            for (size_t i = 0; i < errors.size(); ++i) {
                errors[i] -= step * change[i];
            }
        }
        // What the filter can be expected to leave on symbols that it was not fitted to.
        const float share = static_cast<float>(taps.size()) / static_cast<float>(known.size());
        error = weighted_power(errors) * (1 + share) / (1 - share);
    }

    Samples taps;
    float error;

private:
    Samples outputs(const Samples& filter) const {
        Samples values;
        for (const KnownSymbol& symbol : known_) {
            values.push_back(correlate(first_ + symbol.position, filter.data(), filter.size()));
        }
        return values;
    }

    Samples gradient_of(const Samples& errors) const {
        Samples gradient(taps.size());
        for (size_t row = 0; row < known_.size(); ++row) {
            const Sample* around = first_ + known_[row].position;
            const Sample pull = known_[row].weight * std::conj(errors[row]);
            for (size_t i = 0; i < gradient.size(); ++i) {
                gradient[i] += around[i] * pull;
            }
        }
        return gradient;
    }

    float weighted_power(const Samples& values) const {
        float sum = 0;
        for (size_t i = 0; i < values.size(); ++i) {
            sum += known_[i].weight * power_of(values[i]);
        }
        return sum;
    }

    const Sample* first_;
    const std::vector<KnownSymbol>& known_;
};

} // namespace

Equaliser::Equaliser(const Samples& frame, const std::vector<KnownSymbol>& known) {
    if (!shows_multipath(frame, known)) {
        return;
    }
    const Samples wide = with_margins(frame);
    float least = Fit(wide, known, {0, 0}).error;
    const auto try_fit = [&](Span span, size_t count) {
        std::vector<Part> parts;
        float error = 0;
        for (size_t part = 0; part < count; ++part) {
            const std::vector<KnownSymbol> some(known.data() + known.size() * part / count,
                                                known.data() + known.size() * (part + 1) / count);
            Fit fit(wide, some, span);
            error += fit.error;
            parts.push_back({some.front().position, std::move(fit.taps)});
        }
        if (error >= least) {
            return false;
        }
        least = error;
        parts_ = std::move(parts);
        behind_ = span.behind;
        return true;
    };
    try_fit(kShort, 1);
    try_fit(kLong, 1);
    for (size_t count = 2; 4 * kLong.size() * count < known.size() && try_fit(kLong, count);) {
        count *= 2;
    }
}

Samples Equaliser::apply(const Samples& frame) const {
    const Samples wide = with_margins(frame);
    Samples out(frame.size());
    size_t end = out.size();
    for (auto part = parts_.rbegin(); part != parts_.rend(); end = part++->first) {
        for (size_t i = part->first; i < end; ++i) {
            out[i] = correlate(&wide[kMargin - behind_ + i], part->taps.data(), part->taps.size());
        }
    }
    return out;
}

} // namespace gr::bmpgmdd
