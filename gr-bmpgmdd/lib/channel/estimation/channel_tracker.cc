#include "channel/estimation/channel_tracker.h"

#include "channel/estimation/scale_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::bmpgmdd {
namespace {

// All count symbols.
constexpr size_t kBlockLength = 256;
constexpr size_t kBlockSample = 64; // at its end, which are set against a QAM's points
constexpr size_t kPacketSample = 2048;
constexpr size_t kSettled = 512;  // after a change, before the estimate is only tracked
constexpr size_t kMemorable = 24; // that an estimate needs to be the last good one
// A burst's edge can be placed a few symbols wrong, so its estimate also serves so many beyond.
constexpr size_t kGuard = 16;

template <class Modulation> constexpr bool kHasPoints = std::is_same_v<Modulation, Constellation>;

} // namespace

template <class Modulation>
auto ChannelTracker<Modulation>::next(const Symbol* symbols, size_t count) -> Run {
    Run run{};
    while (run.count == 0) {
        // Searching for changes costs far more than checking for them, so only the start gets much.
        const size_t most = last_good_ ? kSettled + kGuard : window_;
        run = is_acquiring_ ? acquire(symbols, std::min(count, most)) : track(symbols, count);
    }
    return run;
}

template <class Modulation>
Channel ChannelTracker<Modulation>::packet(const Symbol* symbols, size_t count) {
    adopt(estimate(symbols, count, false));
    is_acquiring_ = count < kSettled || !has_begun();
    lead_ = 0;
    recent_.clear();
    return now_.channel;
}

template <class Modulation> Channel ChannelTracker<Modulation>::shown() const {
    const bool is_silence = has_begun() && !now_.is_signal && !modulation_.has_constant_modulus();
    return {last_good_.value_or(Estimate()).channel.amplitude,
            is_silence ? now_.level.power : now_.channel.noise_variance};
}

template <class Modulation>
auto ChannelTracker<Modulation>::acquire(const Symbol* symbols, size_t count) -> Run {
    if (lead_ >= count) {
        lead_ -= count;
        return {count, now_.channel};
    }
    const size_t lead = std::exchange(lead_, 0);
    size_t old = recent_.size();
    const Symbol* all = symbols + lead;
    size_t length = count - lead;
    if (old > 0) {
        recent_.insert(recent_.end(), all, all + length);
        all = recent_.data();
        length = recent_.size();
    }
    size_t steady = 0;
    while ((steady = steady_length(all, length)) <= old) {
        all += steady;
        length -= steady;
        old -= steady;
    }

    // Data that is not random changes the power too, and all of it tells more than its first part.
    if (!last_good_ && steady < length && !modulation_.has_constant_modulus()) {
        if (const Estimate whole = estimate(all, length, true); is_sharp(whole)) {
            last_good_ = whole;
        }
    }
    const Estimate before = now_;
    adopt(estimate(all, steady, true));

    Run run{lead + steady - old, now_.channel};
    const bool is_cut = steady < length;
    is_acquiring_ = is_cut || steady < kSettled || !has_begun();
    const bool needs_more = is_acquiring_ && !is_cut && steady < kSettled;
    recent_ = std::vector<Symbol>(all, all + (needs_more ? steady : 0));
    if (!now_.is_signal && before.is_signal && steady >= kMemorable) {
        recent_.clear();
        is_acquiring_ = true;
        run = {std::min(run.count, kGuard), before.channel};
    } else if (!now_.is_signal && is_cut) {
        lead_ = std::min(run.count, kGuard);
        run.count -= lead_;
    }
    return run;
}

template <class Modulation>
auto ChannelTracker<Modulation>::track(const Symbol* symbols, size_t count) -> Run {
    const Channel channel = now_.channel;
    const double due = std::min(static_cast<double>(window_), 2 * now_.level.count);
    size_t done = 0;
    while (done < std::min(count, window_)) {
        const size_t taken = std::min(count - done, kBlockLength - recent_.size());
        const Symbol* block = symbols + done;
        if (taken < kBlockLength) {
            recent_.insert(recent_.end(), block, block + taken);
            block = recent_.data();
        }
        const size_t length = taken < kBlockLength ? recent_.size() : taken;
        const Sums sums = measure(now_, block, length, kBlockSample);
        if (!agrees(now_, sums)) {
            return cut_at_change(symbols, count, done, done + taken);
        }
        done += taken;
        if (length == kBlockLength) {
            recent_.clear();
            since_update_.level += sums.level;
            since_update_.residual += sums.residual;
            if (since_update_.level.count >= due) {
                update();
                break;
            }
        }
    }
    return {done, channel};
}

// The change may also be in the block before, if that saw too little of it.
template <class Modulation>
auto ChannelTracker<Modulation>::cut_at_change(const Symbol* symbols, size_t count,
                                               size_t block_start, size_t block_end) -> Run {
    const size_t first = block_start - std::min(block_start, kBlockLength);
    const size_t end = std::min(count, block_end + kBlockSample);
    const size_t at = first + onset(now_.level, symbols + first, end - first, block_end - first);
    is_acquiring_ = true;
    recent_.clear();
    lead_ = now_.is_signal ? 0 : std::min(at, kGuard);
    return {at - lead_, now_.channel};
}

template <class Modulation> void ChannelTracker<Modulation>::update() {
    const Sums sums = std::exchange(since_update_, {});
    if (modulation_.has_constant_modulus() || (agrees(now_, sums) && can_refine(now_, sums))) {
        adopt(refined(sums));
    } else if (!now_.is_signal && !shows_qam(sums.level)) {
        adopt(of_noise(sums.level));
    } else {
        is_acquiring_ = true;
    }
}

template <class Modulation> void ChannelTracker<Modulation>::adopt(const Estimate& estimate) {
    now_ = estimate;
    since_update_ = {};
    if (estimate.is_signal && estimate.level.count >= kMemorable) {
        last_good_ = estimate;
    }
}

template <class Modulation>
auto ChannelTracker<Modulation>::estimate(const Symbol* symbols, size_t count,
                                          bool may_be_noise) const -> Estimate {
    const Sums sums = measure(last_good_.value_or(Estimate()), symbols, count, kPacketSample);
    const Level& level = sums.level;
    if (level.count == 0) {
        return now_;
    }
    const bool is_as_before = last_good_ && agrees(*last_good_, sums);
    if constexpr (kHasPoints<Modulation>) {
        if (!modulation_.has_constant_modulus()) {
            if (is_as_before && level.count >= kSettled && can_refine(*last_good_, sums)) {
                return refined(sums);
            }
            // Where the points blur, a few symbols of another scale agree as well.
            if (is_as_before && is_sharp(*last_good_)) {
                return *last_good_;
            }
            if (may_be_noise && is_plainly_noise(symbols, count, level)) {
                return of_noise(level);
            }
            const Scale found =
                search_scale(modulation_, symbols, count, level,
                             last_good_ ? std::optional(last_good_->channel) : std::nullopt,
                             last_good_ && leaves_its_noise(*last_good_, sums.residual));
            return found.beats_noise || !may_be_noise
                       ? Estimate{found.channel, level, found.beats_noise}
                       : of_noise(level);
        }
    }
    if (is_as_before && last_good_->level.count > level.count) {
        const double kurtosis = last_good_->level.kurtosis;
        if (std::abs(level.kurtosis - kurtosis) < 6 * (kurtosis - 1) / std::sqrt(level.count)) {
            return *last_good_;
        }
    }
    return refined(sums);
}

// A QAM's weakest symbols look like noise, and behind an AGC a short burst has the power of the
// silence. So noise is demapped as those would need: at the last scale, with points that stand
// apart.
template <class Modulation>
auto ChannelTracker<Modulation>::of_noise(const Level& level) const -> Estimate {
    const double least = std::sqrt(level.power / modulation_.energy() / 2);
    const double amplitude = std::max(shown().amplitude, least);
    return {{amplitude, std::min(level.power, blurring_noise(amplitude))}, level, false};
}

// Where a QAM's points blur, one round of EM is right only for random data, and in much more noise
// it hardly moves. A wrong estimate would then last, so those cases get a search.
template <class Modulation>
bool ChannelTracker<Modulation>::can_refine(const Estimate& estimate, const Sums& sums) const {
    const Residual& residual = sums.residual;
    const auto [amplitude, variance] = estimate.channel;
    return residual.is_usable() &&
           (is_sharp(estimate) || (std::abs(residual.energy / residual.count - 1) < 0.15 &&
                                   variance < 2.5 * blurring_noise(amplitude)));
}

template <class Modulation>
auto ChannelTracker<Modulation>::refined(const Sums& sums) const -> Estimate {
    constexpr double kNoise = kNoiseKurtosis<Symbol>;
    if (!modulation_.has_constant_modulus()) {
        return {sums.residual.best_channel(modulation_.energy()), sums.level, true};
    }
    return {by_moments(sums.level, kNoise, modulation_.energy()), sums.level,
            shows_signal(sums.level, kNoise)};
}

template <class Modulation>
auto ChannelTracker<Modulation>::measure(const Estimate& against, const Symbol* symbols,
                                         size_t count, size_t sample) const -> Sums {
    Sums sums{level_of(symbols, count), {}};
    if constexpr (kHasPoints<Modulation>) {
        if (against.is_signal && !modulation_.has_constant_modulus()) {
            sample = std::min(sample, count);
            sums.residual =
                residual_of(modulation_, symbols + count - sample, sample, against.channel);
        }
    }
    return sums;
}

template <class Modulation>
bool ChannelTracker<Modulation>::agrees(const Estimate& estimate, const Sums& sums) const {
    const bool is_judged = sums.residual.count > 0;
    return (!is_judged || leaves_its_noise(estimate, sums.residual)) &&
           ((is_judged && is_sharp(estimate)) ||
            !has_changed(estimate.level, sums.level.count, sums.level.power));
}

template <class Modulation>
bool ChannelTracker<Modulation>::leaves_its_noise(const Estimate& estimate,
                                                  const Residual& residual) const {
    const auto [amplitude, variance] = estimate.channel;
    const double harmless = 1e-4 * amplitude * amplitude * modulation_.energy();
    const Level noise{std::min<double>(estimate.level.count, kSettled), variance + harmless,
                      kNoiseKurtosis<Symbol>};
    return residual.is_usable() &&
           !has_changed(noise, residual.count,
                        residual.noise_at(amplitude, modulation_.energy()) + harmless);
}

// Whether a QAM's points stand so far apart that symbols of any other scale would miss them.
template <class Modulation>
bool ChannelTracker<Modulation>::is_sharp(const Estimate& estimate) const {
    return estimate.is_signal &&
           4 * estimate.channel.noise_variance < blurring_noise(estimate.channel.amplitude);
}

// About the variance at which a QAM's points run together.
template <class Modulation>
double ChannelTracker<Modulation>::blurring_noise(double amplitude) const {
    return std::ldexp(amplitude * amplitude * modulation_.energy(), -modulation_.bits_per_symbol());
}

template class ChannelTracker<Bpsk>;
template class ChannelTracker<Constellation>;

} // namespace gr::bmpgmdd
