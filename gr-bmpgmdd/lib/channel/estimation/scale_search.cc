#include "channel/estimation/scale_search.h"

#include <functional>
#include <tuple>
#include <utility>

namespace gr::bmpgmdd {
namespace {

struct Fit {
    bool operator<(const Fit& other) const {
        return score - rounding < other.score - other.rounding;
    }

    Channel channel;
    double score = -HUGE_VAL; // the log-likelihood minus the priors' description length
    double rounding = 0;      // the possible rounding error of the score
    bool is_random = true;    // all points appear to be sent equally often
    int filler = 0;           // 2 if most symbols are all zeros, and 1 if most are all ones
};

struct Search {
    Search(const SignalModel& model, SymbolSpan symbols, size_t most, WorkBudget& budget)
        : model(model), budget(budget), sample(model.sample(symbols, most, store)),
          level(level_of(sample, model.has_offset)),
          mean(mean_below(level.outlier_limit(), sample, level.offset)),
          noise_score(-model.dimensions / 2 *
                      (std::log(2 * M_PI * level.power / model.dimensions) + 1)) {}

    // Returns the channel at which random data would have the measured power, with the amplitude
    // multiplied by `factor`.
    Channel random_start(double factor = 1) const {
        const double centre = model.has_offset ? model.mean.real() : 0;
        const double power = std::max(model.rms * model.rms - centre * centre, 1e-6);
        const double amplitude = factor * std::sqrt(level.power / power);
        return {amplitude, 0, level.offset - amplitude * centre};
    }

    // Returns the largest real or imaginary part after `map`, ignoring a few impulses.
    template <class Map> double top_part(Map map) const {
        std::vector<float> parts(sample.size() * static_cast<size_t>(model.dimensions));
        std::transform(sample.reals(), sample.reals() + parts.size(), parts.begin(), map);
        const size_t rank = parts.size() * tuning::kImpulsePercent / 100;
        std::partial_sort(parts.begin(), parts.begin() + rank + 1, parts.end(), std::greater());
        budget.spend(tuning::kRankWork * parts.size());
        return parts[rank];
    }
    double peak() const {
        return top_part([](float y) { return std::max(0.0F, std::abs(y)); });
    }

    // Lists starting scales from 1 / `range` to `range` times the scale of `random_start`. From one
    // scale to the next, the largest symbol moves by half the spacing of the points, so large
    // scales need few starts.
    std::vector<Channel> starts_within(double range) const {
        const double top = peak() * model.outer / model.reach / random_start().amplitude;
        const double step = 1 + model.spacing / 2 / model.outer;
        std::vector<Channel> starts;
        for (double f = step; f < std::min(range, step * model.outer / model.rms); f *= step) {
            starts.push_back(random_start(1 / f));
        }
        for (double f = step; f < range; f *= std::max(step, 1 + model.spacing / 2 * f / top)) {
            starts.push_back(random_start(f));
        }
        return starts;
    }

    // With an offset, each start matches two measured values with two levels. The lowest and
    // highest symbols, ignoring a few impulses, are matched with the outer levels. The mean is
    // matched with the level of all zeros or of all ones.
    std::vector<Channel> matching_starts() const {
        std::vector<Channel> starts;
        const auto match = [&](double from, simd::Symbol lower, double to, simd::Symbol upper) {
            if (to > from && upper.real() > lower.real()) {
                const double amplitude = (to - from) / (upper - lower).real();
                starts.push_back({amplitude, 0, from - amplitude * lower.real()});
            }
        };
        const std::vector<simd::Symbol>& points = model.constellation.points();
        const auto [bottom, top] = std::minmax_element(
            points.begin(), points.end(), [](auto a, auto b) { return a.real() < b.real(); });
        const double low = -top_part(std::negate()), high = top_part([](float y) { return y; });
        match(low, *bottom, high, *top);
        for (const simd::Symbol filler : {points.front(), points.back()}) {
            match(low, *bottom, level.offset, filler);
            match(level.offset, filler, high, *top);
        }
        return starts;
    }

    // Runs EM on up to `most` symbols until the score stops rising. EM starts with little noise,
    // because the variance rises quickly but falls slowly. The first `held` rounds update only the
    // noise and the priors.
    Fit fit(Channel start, int rounds, int held = 0, size_t most = tuning::kWindow) {
        const SymbolSpan symbols = model.sample(sample, most, shorter_store);
        priors.clear();
        for (const simd::Factor& factor : model.constellation.factors()) {
            priors.insert(priors.end(), factor.shares.size(), 1.0F / factor.shares.size());
        }
        counts = priors;
        Fit fit{{start.amplitude, model.blurring_noise(start.amplitude) / tuning::kSharpness,
                 start.offset}};
        for (double before = -HUGE_VAL;; before = fit.score) {
            const simd::Priors both{priors.data(), counts.data()};
            const Residual sums = model.residual(symbols, fit.channel, &both);
            budget.spend(tuning::kRoundWork + (symbols.size() + tuning::kRoundSymbols) *
                                                  (model.comparisons + tuning::kSymbolWork));
            if (!(sums.count > 0 && std::isfinite(sums.log_likelihood + sums.correlation))) {
                return {fit.channel};
            }
            fit = maximise(sums, fit.channel, held-- > 0);
            if (--rounds == 0 || fit.score - before < 1 || !budget.allows(WorkBudget::kRefineFit)) {
                return fit;
            }
        }
    }

    // The score is EM's lower bound on the likelihood of the new channel and priors.
    Fit maximise(const Residual& sums, Channel old, bool is_held) {
        Fit fit{is_held ? Channel{old.amplitude, model.noise_at(sums, old.amplitude), old.offset}
                        : model.best_channel(sums, old)};
        // Below this variance, floats would be too coarse.
        const double noise = fit.channel.noise_variance;
        const double variance = fit.channel.noise_variance =
            std::max(noise, model.harmless_noise(random_start().amplitude));
        fit.rounding =
            1e-6 * sums.count * std::pow(old.amplitude * model.rms, 2) / old.noise_variance;
        fit.score = sums.log_likelihood + sums.outliers * (noise_score - tuning::kOutlierCost) +
                    sums.count * model.dimensions / 2 *
                        (model.noise_at(sums, old.amplitude) / old.noise_variance -
                         noise / variance - std::log(M_PI * variance));
        double gain = 0; // of the best priors over equal priors, minus their description length
        double zeros = 1, ones = 1;
        size_t i = 0;
        for (const simd::Factor& factor : model.constellation.factors()) {
            const auto shares = static_cast<float>(factor.shares.size());
            gain -= (shares - 1) / 2 * (1 + std::log(1 + sums.count / shares));
            zeros *= counts[i] / sums.count;
            for (const size_t end = i + factor.shares.size(); i < end; ++i) {
                fit.score -= counts[i] * std::log(priors[i] * shares);
                priors[i] = static_cast<float>((counts[i] + 1 / shares) / (sums.count + 1));
                gain += std::exchange(counts[i], 1 / shares) * std::log(priors[i] * shares);
            }
            ones *= priors[i - 1];
        }
        fit.score += std::max(0.0, gain);
        fit.is_random = gain < 0;
        fit.filler = fit.is_random ? 0 : zeros > 0.5 ? 2 : ones > 0.5 ? 1 : 0;
        return fit;
    }

    // Adds fits that start from other scales. With `tries_all` these are all scales, and otherwise
    // they are the scales that the power of random data allows. Data that is not random is also
    // fitted from the expected channel, and as all zeros or all ones.
    void add_fits(std::vector<Fit>& fits, Channel expected, bool is_random, bool tries_all) {
        const double range = 1 + (tries_all ? tuning::kWidestScale * model.rms /
                                                  std::max(model.inner, model.spacing / 2)
                                            : tuning::kRandomScale / std::sqrt(level.count));
        const std::vector<Channel> starts =
            tries_all && model.has_offset ? matching_starts() : starts_within(range);
        std::vector<Fit> ranked;
        for (size_t i = 0; i < starts.size() && budget.allows(WorkBudget::kRefineFit); ++i) {
            ranked.push_back(fit(starts[i], 1, 0, tuning::kRankingSample));
        }
        std::sort(ranked.rbegin(), ranked.rend());
        for (size_t i = 0; i < std::min(ranked.size(), is_random ? 1 : tuning::kFinalists); ++i) {
            fits.push_back(fit(ranked[i].channel, tuning::kRounds));
        }
        if (is_random) {
            return;
        }
        fits.push_back(fit(expected, tuning::kRounds, 1));
        const std::vector<simd::Symbol>& points = model.constellation.points();
        for (const simd::Symbol filler : {points.front(), points.back()}) {
            if (!model.has_offset && filler != 0.0F) {
                fits.push_back(fit({std::abs(mean) / std::abs(filler)}, tuning::kRounds / 2));
            }
        }
    }

    // Chooses among the fits that tie with the best fit. The order of preference is the expected
    // channel unchanged, a channel near to it, a fit as zeros, a fit as ones, and the best score.
    std::pair<Channel, Finding> choose(const std::vector<Fit>& fits, const Fit& held,
                                       Channel expected, bool has_seen_signal) const {
        const Fit best = *std::max_element(fits.begin(), fits.end());
        const auto ties = [&](const Fit& fit) {
            return best.score - fit.score <= fit.rounding + best.rounding + tuning::kTie;
        };
        // The distance is how far the outermost point moves, in units of the points' spacing.
        const auto distance = [&](const Channel& a, const Channel& b) {
            return (std::abs(a.amplitude - b.amplitude) * model.outer +
                    std::abs(a.offset - b.offset)) /
                   (b.amplitude * model.spacing);
        };
        const auto is_near = [&](const Fit& fit) {
            return distance(fit.channel, expected) <
                   (has_seen_signal ? tuning::kNearLastSignal : tuning::kNearOwnScale);
        };
        const auto rank = [&](const Fit& fit) {
            return std::tuple(ties(fit), is_near(fit), is_near(fit) ? 0 : fit.filler, fit.score);
        };
        const auto is_lower = [&](const Fit& a, const Fit& b) { return rank(a) < rank(b); };
        const Fit chosen =
            ties(held) ? held : *std::max_element(fits.begin(), fits.end(), is_lower);
        const bool is_settled = (has_seen_signal && is_near(chosen)) ||
                                std::none_of(fits.begin(), fits.end(), [&](const Fit& fit) {
                                    return ties(fit) && distance(fit.channel, chosen.channel) > 0.5;
                                });
        const bool is_short = best.is_random || level.count < tuning::kShortestRun;
        const Finding doubt = is_short ? Finding::kTooFew : Finding::kRepetitive;
        return {chosen.channel, is_settled ? Finding::kSignal : doubt};
    }

    const SignalModel& model;
    WorkBudget& budget;
    std::vector<float> store, shorter_store, priors, counts;
    SymbolSpan sample;
    Level level;
    std::complex<double> mean;
    double noise_score; // the log-likelihood of one symbol as Gaussian noise
};

} // namespace

Estimate search_scale(const SignalModel& model, SymbolSpan symbols,
                      const std::optional<Estimate>& last_signal, bool is_packet,
                      WorkBudget& budget) {
    const bool is_thorough = budget.allows(WorkBudget::kTryAllScales);
    Search search(model, symbols, is_thorough ? tuning::kWindow : tuning::kBlock, budget);
    const Level& level = search.level;
    const Channel expected = last_signal ? last_signal->channel : Channel();
    const Level input_level =
        symbols.reals() == search.sample.reals() ? level : level_of(symbols, model.has_offset);

    // The weakest points look like noise, and after an AGC a short burst has the same power as the
    // silence. So noise is demapped at the last signal's scale, and with a variance that is low
    // enough to keep the points apart.
    Channel noise = level.count > 0 ? search.random_start() : expected;
    const bool keeps_scale = expected.amplitude > tuning::kLeastNoiseScale * noise.amplitude;
    noise.amplitude = last_signal && keeps_scale ? expected.amplitude : noise.amplitude;
    noise.noise_variance = std::min(level.count > 0 ? 2 * level.power / model.dimensions : 1,
                                    model.blurring_noise(noise.amplitude));
    // Random data has a lower kurtosis than noise, and other data has a non-zero mean.
    const bool is_flat =
        level.kurtosis < (level.is_complex ? tuning::kComplexKurtosis : tuning::kRealKurtosis);
    const bool has_mean = level.count * std::norm(search.mean) > tuning::kVisibleMean * level.power;
    const bool hides_runs = model.has_offset || model.inner == 0;
    if (level.count == 0 || !(is_flat || has_mean || hides_runs || is_packet)) {
        return {noise, input_level};
    }
    const double noise_score =
        (level.count + level.outliers) * search.noise_score - level.outliers * tuning::kOutlierCost;
    const auto shows_signal = [&](const Fit& fit) {
        return (is_flat && level.shows_signal()) || fit.score > noise_score + tuning::kBeatsNoise;
    };

    std::vector<Fit> fits{search.fit(search.random_start(), tuning::kRounds)};
    const bool is_random = fits[0].is_random && shows_signal(fits[0]);
    // Unbalanced data changes the power, but its peak is usually still an outer point plus some
    // noise.
    if (!is_random && !model.has_offset) {
        fits.push_back(
            search.fit({search.peak() / (model.reach + model.spacing / 4)}, tuning::kRounds));
    }
    // Random data determines its own scale. Other data keeps the expected scale if that scale fits.
    const Fit held = is_random ? Fit{} : search.fit(expected, 3, 3);
    const bool is_as_before =
        last_signal && fits[0] < held &&
        held.channel.noise_variance < tuning::kSameNoise * expected.noise_variance;
    if (budget.allows(WorkBudget::kRefineFit)) {
        search.add_fits(fits, expected, is_random, !is_random && !is_as_before && is_thorough);
    }
    fits.push_back(held);
    const auto [channel, finding] = search.choose(fits, held, expected, last_signal.has_value());
    if (std::any_of(fits.begin(), fits.end(), shows_signal)) {
        return {channel, input_level, finding};
    }
    // A run of a point that can lie at zero looks just like noise. The run counts as a signal if it
    // is within one standard deviation of an expected level. That distance lowers the
    // log-likelihood by ln(2) / 2 per symbol.
    if (hides_runs && held.score > noise_score - M_LN2 / 2 * level.count &&
        held.channel.noise_variance <
            tuning::kMostRunBlur * model.blurring_noise(expected.amplitude)) {
        return {held.channel, input_level, Finding::kSignal};
    }
    return {is_packet && !model.has_offset ? channel : noise, input_level};
}

} // namespace gr::bmpgmdd
