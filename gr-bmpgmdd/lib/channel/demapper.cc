#include "channel/demapper.h"

#include "codes/require.h"
#include "simd/kernels.h"

namespace gr::bmpgmdd {
namespace {

// A run is no longer while the phase, or the noise beside known gains, is followed.
constexpr size_t kMostFollowed = 4096;

template <class Modulation> constexpr bool kIsComplex = std::is_same_v<Modulation, Constellation>;

} // namespace

template <class Modulation>
Demapper<Modulation>::Demapper(Modulation modulation, std::optional<double> noise_variance,
                               const DemapperOptions& options, size_t window)
    : modulation_(std::move(modulation)), window_(window) {
    require(!options.differential || !options.gains,
            "differential does not go with gains: known gains leave no phase ambiguity to resolve");
    require(options.differential || options.pre_diff_code.empty(),
            "pre_diff_code is for differential; without that, give the points in the order of "
            "their labels");
    if constexpr (kIsComplex<Modulation>) {
        if (options.differential) {
            differential_.emplace(modulation_, options.pre_diff_code);
        } else if (options.gains) {
            known_gains_.emplace(modulation_);
        }
    } else if (options.differential) {
        differential_.emplace(Constellation({-1, 1}), options.pre_diff_code);
    }
    set_noise_variance(noise_variance);
}

template <class Modulation>
void Demapper<Modulation>::set_noise_variance(std::optional<double> noise_variance) {
    check_noise_variance(noise_variance.value_or(1));
    estimates_ = !noise_variance;
    if (noise_variance) {
        channel_ = {1, *noise_variance};
        tracker_.reset();
    } else if (!tracker_ && !known_gains_) {
        tracker_.emplace(modulation_, window_);
    }
}

template <class Modulation> void Demapper<Modulation>::restart() {
    if (differential_) {
        differential_->restart();
    }
}

template <class Modulation>
size_t Demapper<Modulation>::survey(const Symbol* symbols, const Symbol* gains, size_t count) {
    if (differential_ || known_gains_) {
        count = std::min(count, std::max(kMostFollowed, is_starting() ? window_ : 0));
    }
    if (tracker_) {
        const auto run = tracker_->next(symbols, count);
        count = run.count;
        channel_ = run.channel;
    }
    survey_the_rest(symbols, gains, count);
    return count;
}

template <class Modulation>
void Demapper<Modulation>::survey_packet(const Symbol* symbols, const Symbol* gains, size_t count) {
    restart();
    if (tracker_) {
        channel_ = tracker_->packet(symbols, count);
    }
    survey_the_rest(symbols, gains, count);
}

template <class Modulation>
void Demapper<Modulation>::survey_the_rest(const Symbol* symbols, const Symbol* gains,
                                           size_t count) {
    if constexpr (kIsComplex<Modulation>) {
        if (differential_) {
            differential_->find_phase(symbols, count);
        } else if (known_gains_ && estimates_) {
            channel_ = {1, known_gains_->estimate_noise(symbols, gains, count)};
        }
    }
}

template <class Modulation>
void Demapper<Modulation>::write(const Symbol* symbols, const Symbol* gains, size_t count,
                                 float* llrs) {
    if (differential_) {
        differential_->llrs(symbols, count, channel_, llrs);
    } else if (!known_gains_) {
        modulation_.llrs(symbols, count, channel_, llrs);
    } else if constexpr (kIsComplex<Modulation>) {
        known_gains_->llrs(symbols, gains, count, channel_.noise_variance, llrs);
    }
}

// By way of floats that stay in the cache.
template <class Modulation>
void Demapper<Modulation>::write(const Symbol* symbols, const Symbol* gains, size_t count,
                                 int8_t* bytes) {
    constexpr size_t kRun = 512;
    const size_t bits = bits_per_symbol();
    alignas(simd::kBlock) float llrs[kRun * simd::kMaxBitsPerSymbol];
    for (size_t first = 0; first < count; first += kRun) {
        const size_t run = std::min(kRun, count - first);
        write(symbols + first, gains != nullptr ? gains + first : nullptr, run, llrs);
        simd::kernels().round_llrs(llrs, run * bits, bytes + first * bits);
    }
}

template class Demapper<Bpsk>;
template class Demapper<Constellation>;

} // namespace gr::bmpgmdd
