#include "channel/estimation/scale_search.h"

#include "channel/estimation/level.h"
#include "channel/estimation/tuning.h"

#include <tuple>

namespace gr::bmpgmdd {
namespace {

struct Fit {
    Channel channel;
    double score = -HUGE_VAL; // the log-likelihood, less what it takes to describe the priors
    double rounding = 0;      // that the score may be off by
    bool is_random = true;    // the points are sent equally often, as far as can be seen
    double zeros = 0;         // the share of the symbols that have the label 0
};

class Search {
public:
    Search(const SignalModel& model, SymbolSpan symbols)
        : model_(model), sample_(model.sample(symbols, tuning::kWindow, store_)),
          centre_(model.has_offset ? midhinge(sample_) : 0), level_(level_of(sample_, centre_)) {
        const double limit = level_.outlier_limit();
        for (size_t i = 0; i < sample_.size(); ++i) {
            const std::complex<double> symbol = std::complex<double>(sample_[i]) - centre_;
            mean_ += std::norm(symbol) < limit * limit ? symbol : 0;
        }
        mean_ /= level_.count;
        power_ = std::max(level_.power - (model.has_offset ? std::norm(mean_) : 0),
                          1e-12 * (level_.power + centre_ * centre_));
        const double dimensions = model.dimensions;
        noise_score_ = -dimensions / 2 * (std::log(2 * M_PI * power_ / dimensions) + 1);
        // Below this variance, a few symbols would fit by chance, and floats would be too coarse.
        least_noise_ = std::max(model.harmless_noise(random_start().amplitude),
                                4 * model.blurring_noise(random_start().amplitude) /
                                    std::pow(level_.count, 2));
    }

    bool is_empty() const { return !(level_.count > 0); }
    size_t size() const { return sample_.size(); }

    // Random data has a lower kurtosis than noise, and other data has a mean.
    bool has_low_kurtosis() const { return level_.kurtosis < (level_.is_complex ? 1.7 : 2.4); }
    bool has_mean() const { return level_.count * std::norm(mean_) > 9 * level_.power; }
    bool shows_signal(const Fit& fit) const {
        return fit.score > noise().score + tuning::kBeatsNoise ||
               (has_low_kurtosis() && level_.shows_signal());
    }

    Fit noise() const {
        return {{random_start().amplitude, 2 * power_ / model_.dimensions, random_start().offset},
                (level_.count + level_.outliers) * noise_score_ -
                    level_.outliers * tuning::kOutlierCost};
    }

    bool ties(const Fit& fit, const Fit& best) const {
        return fit.score + fit.rounding >=
               best.score - best.rounding - tuning::kTie -
                   (best.is_random ? 0 : tuning::kTieForEachSymbol * level_.count);
    }

    // Between two starts, the outermost point moves half of the way to its neighbour.
    double step() const { return 1 + model_.spacing / model_.outer / 2; }

    // From too little noise EM climbs quickly, but from too much it would hardly move.
    Channel start(double amplitude, double offset) const {
        return {amplitude, model_.blurring_noise(amplitude) / 4, offset};
    }

    Channel random_start(double factor = 1) const {
        if (!model_.has_offset) {
            return start(factor * std::sqrt(power_) / model_.rms, 0);
        }
        const double variance = model_.rms * model_.rms - std::norm(model_.mean);
        const double amplitude = factor * std::sqrt(power_ / std::max(variance, 1e-6));
        return start(amplitude, centre_ + mean_.real() - amplitude * model_.mean.real());
    }

    Channel zeros_start() const {
        return start(std::abs(mean_) / std::abs(model_.constellation.points()[0]), 0);
    }

    // The scales at which the power could be that of so many random symbols.
    std::vector<Channel> near_starts() const {
        std::vector<Channel> starts;
        for (double factor = step(); factor < 1 + std::min(0.5, 1.6 / std::sqrt(level_.count));
             factor *= step()) {
            starts.insert(starts.end(), {random_start(factor), random_start(1 / factor)});
        }
        return starts;
    }

    // The scales from that at which the symbols are the outermost points to the innermost.
    std::vector<Channel> all_starts() const {
        std::vector<Channel> starts;
        const double most = step() * std::sqrt(power_) / std::max(model_.inner, model_.spacing / 2);
        for (double amplitude = std::sqrt(power_) / model_.outer; amplitude < most;
             amplitude *= step()) {
            starts.push_back(start(amplitude, 0));
        }
        return starts;
    }

    // With an offset, two symbols are matched with two levels. The lowest and highest symbols take
    // the outer levels, at three ranks because of impulses, and the centre takes zeros or ones.
    std::vector<Channel> matching_starts() const {
        std::vector<Channel> starts;
        const auto match = [&](double low, double low_level, double high, double high_level) {
            if (high > low && high_level > low_level) {
                const double amplitude = (high - low) / (high_level - low_level);
                starts.push_back(start(amplitude, low - amplitude * low_level));
            }
        };
        const std::vector<simd::Symbol>& points = model_.constellation.points();
        const auto [bottom, top] = std::minmax_element(
            points.begin(), points.end(), [](auto a, auto b) { return a.real() < b.real(); });
        std::vector<float> lows(size() / 25 + 1);
        std::vector<float> highs(lows.size());
        const float* values = sample_.reals();
        std::partial_sort_copy(values, values + size(), lows.begin(), lows.end());
        std::partial_sort_copy(values, values + size(), highs.begin(), highs.end(), std::greater());
        for (const size_t rank : {size_t{0}, size() / 100, size() / 25}) {
            match(lows[rank], bottom->real(), highs[rank], top->real());
            for (const simd::Symbol filler : {points.front(), points.back()}) {
                match(lows[rank], bottom->real(), centre_, filler.real());
                match(centre_, filler.real(), highs[rank], top->real());
            }
        }
        return starts;
    }

    // Runs EM until it stalls. With `is_fixed`, only the noise and the priors are learned.
    Fit fit(Channel channel, int rounds, bool is_fixed = false, size_t most = SIZE_MAX) {
        const SymbolSpan sample = model_.sample(sample_, std::min(most, size()), shorter_store_);
        counts_.clear();
        for (const simd::Factor& factor : model_.constellation.factors()) {
            counts_.insert(counts_.end(), factor.shares.size(), 1.0F / factor.shares.size());
        }
        priors_ = counts_;
        Fit fit{channel};
        for (double before = -HUGE_VAL; rounds-- > 0; before = fit.score) {
            const simd::Priors priors{priors_.data(), counts_.data()};
            const Residual sums = model_.residual(sample, fit.channel, &priors);
            if (!(sums.count > 0 && std::isfinite(sums.log_likelihood + sums.correlation))) {
                return {channel};
            }
            fit = maximise(sums, fit.channel, is_fixed);
            if (fit.score - before < 0.3) {
                break;
            }
        }
        return fit;
    }

private:
    // The score is EM's lower bound on the likelihood of the new channel and priors.
    Fit maximise(const Residual& sums, Channel old, bool is_fixed) {
        const double old_noise = model_.noise_at(sums, old.amplitude);
        Fit fit{is_fixed ? Channel{old.amplitude, old_noise, old.offset}
                         : model_.best_channel(sums, old)};
        const double noise = fit.channel.noise_variance;
        const double variance = fit.channel.noise_variance = std::max(noise, least_noise_);
        fit.rounding =
            1e-6 * sums.count * std::pow(old.amplitude * model_.rms, 2) / old.noise_variance;
        fit.score = sums.log_likelihood + sums.outliers * (noise_score_ - tuning::kOutlierCost) +
                    sums.count * model_.dimensions / 2 *
                        (std::log(old.noise_variance / variance) + old_noise / old.noise_variance -
                         noise / variance);

        double gain = 0; // of the best priors over equal ones
        double description = 0;
        fit.zeros = 1;
        size_t i = 0;
        for (const simd::Factor& factor : model_.constellation.factors()) {
            const auto shares = static_cast<float>(factor.shares.size());
            fit.zeros *= counts_[i] / sums.count;
            description += (shares - 1) / 2 * (1 + std::log(1 + sums.count / shares));
            for (const size_t end = i + factor.shares.size(); i < end; ++i) {
                const auto best = static_cast<float>((counts_[i] + 1 / shares) / (sums.count + 1));
                fit.score -= counts_[i] * std::log(priors_[i] * shares);
                gain += counts_[i] * std::log(best * shares);
                counts_[i] = 1 / shares;
                priors_[i] = best;
            }
        }
        fit.is_random = gain < description;
        fit.score += std::max(0.0, gain - description);
        if (fit.is_random) {
            priors_ = counts_;
        }
        return fit;
    }

    const SignalModel& model_;
    std::vector<float> store_;
    std::vector<float> shorter_store_;
    SymbolSpan sample_;
    double centre_;
    Level level_;
    std::complex<double> mean_ = 0; // relative to the centre
    double power_;
    double noise_score_; // for each symbol
    double least_noise_;
    std::vector<float> priors_;
    std::vector<float> counts_;
};

bool scores_higher(const Fit& a, const Fit& b) {
    return a.score - a.rounding > b.score - b.rounding;
}

} // namespace

Scale search_scale(const SignalModel& model, SymbolSpan symbols,
                   const std::optional<Channel>& expected, bool is_packet, double& credit) {
    Search search(model, symbols);
    if (search.is_empty()) {
        return {expected.value_or(Channel()), Finding::kNoise};
    }
    if (!is_packet && !model.has_offset && !search.has_low_kurtosis() && !search.has_mean()) {
        return {search.noise().channel, Finding::kNoise};
    }
    std::vector<Fit> fits{search.fit(search.random_start(), 8)};
    const bool is_random = fits[0].is_random && search.shows_signal(fits[0]);
    std::vector<Channel> starts = search.near_starts();
    if (is_random && starts.empty()) {
        return {fits[0].channel, Finding::kSignal};
    }

    // One round on a part of the symbols ranks the starts, and only the best are fitted in full.
    const auto ranking_size = [&] {
        return std::min(search.size(), std::max<size_t>(128, 4096 / (starts.size() + 1)));
    };
    const Channel home = expected.value_or(search.start(1, 0));
    if (!is_random) {
        std::vector<Channel> near = starts;
        starts = model.has_offset ? search.matching_starts() : search.all_starts();
        const auto cost =
            static_cast<double>((ranking_size() + 64) * starts.size() + 16 * search.size());
        if (cost <= credit) {
            credit -= cost;
            fits.push_back(search.fit(search.start(home.amplitude, home.offset), 4));
            if (!model.has_offset) {
                fits.push_back(search.fit(search.zeros_start(), 4));
            }
        } else {
            starts = near;
        }
    }
    std::vector<Fit> ranked;
    for (const Channel& start : starts) {
        ranked.push_back(search.fit(start, 1, false, ranking_size()));
    }
    std::stable_sort(ranked.begin(), ranked.end(), scores_higher);
    ranked.resize(std::min<size_t>(ranked.size(), is_random ? 1 : 3));
    for (const Fit& fit : ranked) {
        fits.push_back(search.fit(fit.channel, 5));
    }
    const Fit at_home = search.fit(home, 3, true);
    fits.push_back(at_home);

    const Fit best = *std::min_element(fits.begin(), fits.end(), scores_higher);
    const auto is_near = [&](const Fit& fit, const Channel& other) {
        return std::abs(fit.channel.amplitude - other.amplitude) * model.outer +
                   std::abs(fit.channel.offset - other.offset) <
               other.amplitude * model.spacing / 2;
    };
    const auto rank = [&](const Fit& fit) {
        const bool is_home = is_near(fit, home);
        return std::tuple(search.ties(fit, best), is_home,
                          !is_home && !best.is_random && fit.zeros > 0.5, fit.score);
    };
    const bool is_at_home = search.ties(at_home, best);
    const Fit chosen =
        is_at_home ? at_home
                   : *std::max_element(fits.begin(), fits.end(), [&](const Fit& a, const Fit& b) {
                         return rank(a) < rank(b);
                     });
    // With an offset, a run of one level looks just like noise, and only its place tells it apart.
    const bool is_run = model.has_offset && is_at_home && search.ties(search.noise(), best) &&
                        at_home.score > search.noise().score - tuning::kTie -
                                            tuning::kTieForEachSymbol * search.size();
    if (!search.shows_signal(best) && !is_run) {
        return {is_packet && !model.has_offset ? chosen.channel : search.noise().channel,
                Finding::kNoise};
    }
    const bool is_ambiguous =
        !(is_at_home && expected) && std::any_of(fits.begin(), fits.end(), [&](const Fit& fit) {
            return search.ties(fit, best) && !is_near(fit, chosen.channel);
        });
    return {chosen.channel, !is_ambiguous    ? Finding::kSignal
                            : best.is_random ? Finding::kTooFew
                                             : Finding::kRepetitive};
}

} // namespace gr::bmpgmdd
