#include "channel/estimation/channel_estimator.h"

#include "channel/estimation/segmentation.h"

namespace gr::bmpgmdd {

using namespace tuning;

void ChannelEstimator::next(SymbolSpan window, std::vector<Run>& runs) {
    if (state_ == State::kTracking) {
        track(window, runs);
    } else {
        acquire(window, runs);
    }
}

Channel ChannelEstimator::packet(SymbolSpan symbols) {
    budget_.earn(kSavedSymbols);
    adopt(estimate(symbols, true));
    has_guessed_ |= now_.finding == Finding::kRepetitive;
    state_ = symbols.size() < kLongestAverage ? State::kAcquiring : State::kTracking;
    return now_.channel;
}

void ChannelEstimator::preview(SymbolSpan symbols) {
    if (const Estimate whole = estimate(symbols, false); whole.finding == Finding::kSignal) {
        last_signal_ = whole;
    }
}

Channel ChannelEstimator::shown() const {
    const bool is_silence = now_.level.count > 0 && !now_.is_signal() && !model_->has_one_magnitude;
    return {last_signal_.value_or(Estimate()).channel.amplitude,
            is_silence ? now_.level.power * (now_.level.is_complex ? 1 : 2)
                       : now_.channel.noise_variance};
}

void ChannelEstimator::acquire(SymbolSpan window, std::vector<Run>& runs) {
    std::vector<size_t> ends{window.size()};
    if (budget_.allows(WorkBudget::kSplitWindow)) {
        const size_t cell = model_->has_one_magnitude ? kPskCell : kCell;
        ends = segment_ends(window, cell, model_->has_offset);
        budget_.spend(kCellWork * window.size() / cell + kSegmentWork * ends.size());
    }
    // Repetitive data also changes the power, so the scale is first estimated over the complete
    // window, which is more reliable than a single segment.
    if (!last_signal_ && ends.size() > 1 && !model_->has_one_magnitude) {
        preview(window);
    }
    // A segment that starts in the second half is left to the next window, which contains more of
    // that segment.
    const bool is_last = window.size() < kWindow;
    const bool defers = !is_last && ends.size() > 1 && ends.end()[-2] >= kWindow / 2;
    ends.resize(ends.size() - (defers ? 1 : 0));
    ends.insert(ends.begin(), 0);
    const auto segment = [&](size_t i) { return window.part(ends[i], ends[i + 1] - ends[i]); };

    std::vector<Estimate> estimates;
    for (size_t i = 0; i + 1 < ends.size(); ++i) {
        adopt(estimates.emplace_back(estimate(segment(i), false)));
    }
    // A segment whose scale is ambiguous takes the estimate of the next segment, if that estimate
    // fits.
    for (size_t i = estimates.size() - 1; i-- > 0 && !model_->has_one_magnitude;) {
        const Estimate& later = estimates[i + 1];
        if (estimates[i].finding != Finding::kSignal && later.finding == Finding::kSignal &&
            explains(later, measure(later, segment(i), kBlockSample).residual)) {
            estimates[i] = later;
        }
    }
    for (size_t i = 1; i < estimates.size(); ++i) {
        if (!estimates[i - 1].is_signal() && estimates[i].is_signal()) {
            ends[i] -= std::min(kGuard, ends[i] - ends[i - 1]);
        }
    }
    // The next window starts with some of the silence before a burst, so that the burst's edge can
    // be found there.
    ends.back() -= defers && !now_.is_signal() ? 2 * kGuard : 0;

    const size_t released = std::min(ends.back(), is_last ? kWindow : kWindow - kBlock);
    for (size_t i = 0; i < estimates.size() && ends[i] < released; ++i) {
        runs.push_back({std::min(ends[i + 1], released) - ends[i], estimates[i].channel, i > 0});
        has_guessed_ |= estimates[i].finding == Finding::kRepetitive;
    }
    budget_.earn(released);
    state_ = is_last || defers || now_.level.count == 0 ? State::kAcquiring : State::kTracking;
}

// A change can begin one block before it is detected, so a block is released only when the next
// block also agrees with the estimate. The window's first block was checked as the last block of
// the previous window.
void ChannelEstimator::track(SymbolSpan window, std::vector<Run>& runs) {
    const size_t sample_size = model_->has_offset ? kBlock : kBlockSample;
    // An incorrect level does not change the signs of PSK's LLRs. The blocks of PSK are therefore
    // checked together, which is faster.
    const size_t step = model_->has_one_magnitude ? kWindow - kBlock : kBlock;
    for (size_t first = kBlock; first < window.size(); first += step) {
        const Sums sums = measure(now_, window.part(first, step), sample_size);
        if (!agrees(now_, sums)) {
            runs.push_back({first - kBlock, now_.channel});
            state_ = State::kAcquiring;
            return;
        }
        tracked_.level += sums.level;
        tracked_.residual = tracked_.residual + sums.residual;
        tracked_count_ += step;
        budget_.earn(step);
    }
    if (tracked_count_ >= std::min<double>(kLongestAverage, 2 * now_.level.count) &&
        can_refine(now_, tracked_)) {
        adopt(refined(now_, tracked_));
    }
    const bool is_last = window.size() < kWindow;
    runs.push_back({is_last ? window.size() : kWindow - kBlock, now_.channel});
    state_ = is_last || tracked_count_ >= kLongestAverage ? State::kAcquiring : State::kTracking;
}

Estimate ChannelEstimator::estimate(SymbolSpan symbols, bool is_packet) {
    if (last_signal_) {
        const Estimate& last = *last_signal_;
        const Sums sums = measure(last, symbols, kWindow);
        budget_.spend((sums.residual.count + sums.residual.outliers) * model_->comparisons);
        if (agrees(last, sums)) {
            const double enough = model_->has_one_magnitude ? last.level.count : kWindow / 2.0;
            if (sums.level.count >= enough && can_refine(last, sums)) {
                return refined(last, sums);
            }
            // Where noise blurs the points together, a few symbols at another scale would also
            // agree.
            if (model_->has_one_magnitude || is_sharp(last)) {
                return last;
            }
        }
    }
    if (!model_->has_one_magnitude) {
        return search_scale(*model_, symbols, last_signal_, is_packet, budget_);
    }
    const Level level = level_of(symbols, false);
    return level.count > 0 ? refined(now_, {level, {}}) : now_;
}

void ChannelEstimator::adopt(const Estimate& estimate) {
    now_ = estimate;
    tracked_ = {};
    tracked_count_ = 0;
    if (estimate.is_signal()) {
        last_signal_ = estimate;
    }
}

auto ChannelEstimator::measure(const Estimate& against, SymbolSpan symbols, size_t size) -> Sums {
    Sums sums{level_below(against.level.outlier_limit(), symbols, against.level.offset), {}};
    if (against.is_signal() && !model_->has_one_magnitude) {
        const SymbolSpan end = symbols.part(symbols.size() - std::min(size, symbols.size()), size);
        sums.residual = model_->residual(model_->sample(end, size, sample_), against.channel);
    }
    return sums;
}

// Repetitive data changes the power, so the power is compared only if the points are not sharp.
bool ChannelEstimator::agrees(const Estimate& estimate, const Sums& sums) const {
    if (estimate.is_signal() && !model_->has_one_magnitude) {
        if (const bool fits = explains(estimate, sums.residual); !fits || is_sharp(estimate)) {
            return fits;
        }
    }
    const Level& level = sums.level;
    return level.outliers < kSpareOutliers / 2 + kMostOutliers * level.count &&
           !estimate.level.differs_from(level);
}

// Returns whether the symbols lie as near to the points as the estimate says, and no other
// amplitude or offset is clearly better.
bool ChannelEstimator::explains(const Estimate& estimate, const Residual& residual) const {
    const Channel& channel = estimate.channel;
    const double harmless = model_->harmless_noise(channel.amplitude);
    const Level expected{kWindow / 2.0, 0, channel.noise_variance + harmless,
                         1 + 2 / model_->dimensions};
    const Level seen{residual.count, 0, model_->noise_at(residual, channel.amplitude) + harmless};
    const double best = model_->best_channel(residual, channel).noise_variance + harmless;
    return residual.count > 0 &&
           residual.outliers < kSpareOutliers + kMostOutliers * residual.count &&
           !expected.differs_from(seen) &&
           residual.count * model_->dimensions / 2 * (seen.power / best - 1) < kBetterChannel;
}

// The points are *sharp* if the noise is so small, compared with their spacing, that symbols at any
// other scale would not fit them.
bool ChannelEstimator::is_sharp(const Estimate& estimate) const {
    return kSharpness * estimate.channel.noise_variance <
           model_->blurring_noise(estimate.channel.amplitude);
}

// Where noise blurs the points together, a round of EM is valid only for random data, and in much
// more noise it hardly changes the estimate. An incorrect estimate would then persist, so the
// estimator acquires the channel again in those cases.
bool ChannelEstimator::can_refine(const Estimate& estimate, const Sums& sums) const {
    if (model_->has_one_magnitude || !estimate.is_signal()) {
        return model_->has_one_magnitude;
    }
    const double energy = sums.residual.energy / sums.residual.count;
    const double amplitude = estimate.channel.amplitude, noise = estimate.channel.noise_variance;
    // Repeated symbols at a point that is zero carry no information about the amplitude.
    return is_sharp(estimate) ? energy * std::pow(amplitude * model_->rms, 2) > noise
                              : std::abs(energy - 1) < kMostImbalance &&
                                    noise < kMostBlur * model_->blurring_noise(amplitude);
}

Estimate ChannelEstimator::refined(const Estimate& estimate, const Sums& sums) const {
    if (model_->has_one_magnitude) {
        return {sums.level.by_moments(model_->constellation.energy()), sums.level,
                sums.level.shows_signal() ? Finding::kSignal : Finding::kNoise};
    }
    return {model_->best_channel(sums.residual, estimate.channel),
            sums.level.count > 0 ? sums.level : estimate.level, estimate.finding};
}

} // namespace gr::bmpgmdd
