#include "channel/estimation/scale_search.h"

#include "channel/estimation/residual.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace gr::bmpgmdd {
namespace {

// Log-likelihood ratios. The kernel's own error grows with the symbols.
constexpr double kTie = 6;
constexpr double kTieForEachSymbol = 0.03;
constexpr double kBeatsNoise = 10;

struct Fit {
    Channel channel;
    double score = -HUGE_VAL; // the log-likelihood, less what it takes to describe the priors
    double rounding = 0;      // that the score may be off by
    bool is_random = false;   // the points are sent equally often, as far as can be seen
    double zeros = 1;         // the share of the symbols that have the label 0
};

enum class Free { kNothing, kNoise, kBoth };

// EM with all points equally likely, until a round changes the noise by less than 0.4%.
Channel converge(const Constellation& constellation, const simd::Symbol* symbols, size_t count,
                 Channel guess) {
    constexpr int kMostRounds = 40;
    const double rounding = 1e-5 * guess.amplitude * guess.amplitude * constellation.energy();
    for (int round = 0; round < kMostRounds; ++round) {
        const Residual residual = residual_of(constellation, symbols, count, guess);
        if (!residual.is_usable()) {
            break;
        }
        const double before = guess.noise_variance;
        guess = residual.best_channel(constellation.energy());
        if (std::abs(guess.noise_variance - before) < 4e-3 * before + rounding) {
            break;
        }
    }
    return guess;
}

// Fits to an even sample of the symbols.
class Search {
public:
    Search(const Constellation& constellation, const simd::Symbol* symbols, size_t count,
           const std::optional<Channel>& expected)
        : constellation_(constellation), points_(constellation.points().size()),
          sample_(std::min(count, std::max<size_t>(512, 8 * points_))) {
        for (size_t i = 0; i < sample_.size(); ++i) {
            sample_[i] = symbols[i * count / sample_.size()];
        }
        for (const simd::Symbol point : constellation.points()) {
            inner_ = std::min<double>(inner_, std::abs(point));
            outer_ = std::max<double>(outer_, std::abs(point));
        }
        if (expected) {
            leave_out_impulses(*expected);
        }
        level_ = level_of(sample_.data(), sample_.size());
        // Below this, a few symbols would fit by chance, and floats would blur the likelihoods.
        least_noise_ = level_.power * std::max(1e-4, 4 / (points_ * level_.count * level_.count));
    }

    size_t size() const { return sample_.size(); }
    double count() const { return level_.count; }
    double noise_score() const { return -level_.count * (std::log(M_PI * level_.power) + 1); }

    // Whether the power of random data gives its scale nearly enough for EM to find it.
    bool has_plenty() const { return level_.count >= std::max(256.0, 6.0 * points_); }

    // Between two starts, the outermost point moves by less than half the way to its neighbour.
    double step() const { return 1 + 0.7 / std::sqrt(points_); }

    Fit as_random() const {
        const Channel start = quiet(std::sqrt(level_.power / constellation_.energy()));
        return fit(converge(constellation_, sample_.data(), sample_.size(), start), Free::kNothing);
    }

    // From too little noise EM climbs quickly; from too much it would hardly move.
    Channel quiet(double amplitude) const {
        return {amplitude, amplitude * amplitude * constellation_.energy() / (8.0 * points_)};
    }

    void add_all_scales(std::vector<Fit>& fits) const {
        const double size = std::sqrt(level_.power);
        const double innermost = std::max(inner_, std::sqrt(constellation_.energy() / points_));
        for (double amplitude = size / outer_; amplitude < step() * size / innermost;
             amplitude *= step()) {
            fits.push_back(fit(quiet(amplitude), Free::kBoth));
        }
    }

    Fit fit(Channel channel, Free free) const {
        std::vector<float> logs;
        for (const simd::Factor& factor : constellation_.factors()) {
            logs.insert(logs.end(), factor.shares.size(),
                        -std::log(static_cast<float>(factor.shares.size())));
        }
        std::vector<float> counts(logs.size());
        const simd::Priors priors{logs.data(), counts.data()};
        for (int left = free == Free::kNothing ? 3 : 6;; --left) {
            const Channel bounded{channel.amplitude,
                                  std::max(channel.noise_variance, least_noise_)};
            const Residual residual =
                residual_of(constellation_, sample_.data(), sample_.size(), bounded, &priors);
            if (!residual.is_usable() || !std::isfinite(residual.log_likelihood)) {
                return {channel};
            }
            if (left == 1) {
                return judge(free == Free::kNothing ? channel : bounded, residual, logs, counts);
            }
            learn_priors(counts, residual.count, logs);
            if (free == Free::kBoth) {
                channel = residual.best_channel(constellation_.energy());
            } else if (free == Free::kNoise) {
                channel.noise_variance =
                    residual.noise_at(channel.amplitude, constellation_.energy());
            }
        }
    }

private:
    // A few symbols far outside would make a larger scale the likeliest. Many are a change of
    // scale.
    void leave_out_impulses(Channel expected) {
        const double reach = expected.amplitude * outer_ + 2 * std::sqrt(expected.noise_variance);
        const auto is_outside = [=](std::complex<double> symbol) {
            return std::norm(symbol) > reach * reach;
        };
        if (20 * static_cast<size_t>(std::count_if(sample_.begin(), sample_.end(), is_outside)) <=
            sample_.size()) {
            std::replace_if(sample_.begin(), sample_.end(), is_outside, 0);
        }
    }

    void learn_priors(const std::vector<float>& counts, double all,
                      std::vector<float>& logs) const {
        size_t i = 0;
        for (const simd::Factor& factor : constellation_.factors()) {
            const auto shares = static_cast<float>(factor.shares.size());
            for (const size_t end = i + factor.shares.size(); i < end; ++i) {
                logs[i] = std::log((counts[i] + 1 / shares) / static_cast<float>(all + 1));
            }
        }
    }

    Fit judge(Channel channel, const Residual& residual, const std::vector<float>& logs,
              const std::vector<float>& counts) const {
        Fit fit{channel};
        double gained = 0; // by the priors
        double to_describe = 0;
        size_t i = 0;
        for (const simd::Factor& factor : constellation_.factors()) {
            const auto shares = static_cast<double>(factor.shares.size());
            fit.zeros *= counts[i] / residual.count;
            to_describe += (shares - 1) / 2 * (1 + std::log(1 + residual.count / shares));
            for (const size_t end = i + factor.shares.size(); i < end; ++i) {
                gained += counts[i] * (logs[i] + std::log(shares));
            }
        }
        fit.is_random = gained < to_describe;
        fit.score = residual.log_likelihood - std::min(gained, to_describe);
        fit.rounding = 1e-6 * residual.count * channel.amplitude * channel.amplitude *
                       constellation_.energy() / channel.noise_variance;
        return fit;
    }

    const Constellation& constellation_;
    size_t points_;
    std::vector<simd::Symbol> sample_;
    double inner_ = HUGE_VAL; // the least and the most magnitude of a point
    double outer_ = 0;
    Level level_;
    double least_noise_;
};

// Whether the symbols cannot tell that the one is worse than the other.
bool ties(const Fit& fit, const Fit& best, double count) {
    return fit.score + fit.rounding >=
           best.score - best.rounding - kTie - (best.is_random ? 0 : kTieForEachSymbol * count);
}

// The first `anchored` fits are at the expected amplitude, and come in the order of preference.
Fit choose(const std::vector<Fit>& fits, size_t anchored, const Search& search) {
    const Fit& best = *std::max_element(fits.begin(), fits.end(), [](const Fit& a, const Fit& b) {
        return a.score - a.rounding < b.score - b.rounding;
    });
    const auto rank = [&](const Fit& fit) {
        const double distance =
            std::abs(std::log(fit.channel.amplitude / fits[0].channel.amplitude));
        const bool is_near = distance < std::log(search.step());
        return std::tuple(ties(fit, best, search.count()), is_near,
                          !is_near && !best.is_random && fit.zeros > 0.5, fit.score);
    };
    for (size_t i = 0; i < anchored; ++i) {
        if (ties(fits[i], best, search.count())) {
            return fits[i];
        }
    }
    return *std::max_element(fits.begin(), fits.end(),
                             [&](const Fit& a, const Fit& b) { return rank(a) < rank(b); });
}

} // namespace

bool shows_qam(const Level& level) { return level.kurtosis < 1.7 && shows_signal(level, 2); }

bool is_plainly_noise(const simd::Symbol* symbols, size_t count, const Level& level) {
    if (level.count < 200 || std::abs(level.kurtosis - 2) > 0.3) {
        return false;
    }
    // Data that is not random can have the kurtosis of noise, but then it has a mean.
    const std::complex<double> sum = std::accumulate(
        symbols, symbols + count, std::complex<double>(),
        [](std::complex<double> so_far, std::complex<double> symbol) { return so_far + symbol; });
    return std::norm(sum) < 10 * level.count * level.power;
}

Scale search_scale(const Constellation& constellation, const simd::Symbol* symbols, size_t count,
                   const Level& level, const std::optional<Channel>& expected, bool fits_expected) {
    const Search search(constellation, symbols, count, expected);
    if (search.count() == 0) {
        return {split_power(level.power, level.power / 2, constellation.energy()), false};
    }
    const auto beats_noise = [&](const Fit& fit) {
        return fit.score > search.noise_score() + kBeatsNoise;
    };
    Fit fit = search.as_random();
    if (!search.has_plenty() || !fit.is_random || !beats_noise(fit)) {
        std::vector<Fit> fits;
        if (expected) {
            fits.push_back(search.fit(*expected, Free::kNothing));
        }
        fits.push_back(
            search.fit(search.quiet(expected.value_or(Channel()).amplitude), Free::kNoise));
        const size_t anchored = fits.size();
        fits.push_back(fit);
        if (!fits_expected || !ties(fits[0], fit, search.count())) {
            search.add_all_scales(fits);
        }
        fit = choose(fits, anchored, search);
    }
    const bool is_signal = beats_noise(fit) || shows_qam(level);
    if (is_signal && fit.is_random && search.has_plenty() && count > 2 * search.size()) {
        fit.channel = converge(constellation, symbols, count, fit.channel);
    }
    return {fit.channel, is_signal};
}

} // namespace gr::bmpgmdd
