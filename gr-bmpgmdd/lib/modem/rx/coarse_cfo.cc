#include "modem/rx/coarse_cfo.h"

namespace gr::bmpgmdd {
namespace {

constexpr double kSearchedCfo = 1.2; // symbol rates

// The products are averaged over 500 symbols, in which the residual clock offset rotates them only
// slightly. Their powers are averaged over 2,000 symbols.
constexpr float kProductDecay = 7.0F / 8;
constexpr float kScoreDecay = 7.0F / 8;
constexpr uint64_t kBlocksPerScore = 4;

// The peak is wide, so every other bin is scored.
constexpr size_t kStride = 2;

// A score above kFound indicates a new signal. A signal stays detected down to kPresent.
constexpr float kFound = 12;
constexpr float kPresent = 3;

} // namespace

CoarseCfo::CoarseCfo(size_t block, double samples_per_symbol, double rolloff)
    : bins_per_rate_(static_cast<double>(block) / samples_per_symbol),
      lag_(std::lround(bins_per_rate_)) {
    const auto places =
        static_cast<size_t>(std::min(kSearchedCfo, (samples_per_symbol - 1) / 2) * bins_per_rate_) /
        kStride;
    const auto half_edge = static_cast<int>(rolloff * bins_per_rate_ / 2);
    float energy = 0;
    for (int i = -half_edge; i <= half_edge; ++i) {
        edge_.emplace_back(static_cast<float>(std::cos(M_PI * i / (rolloff * bins_per_rate_))));
        energy += power_of(edge_.back());
    }
    // The factor of 1.1 allows for the window, which slightly correlates neighbouring products.
    std::for_each(edge_.begin(), edge_.end(),
                  [=](Sample& tap) { tap /= std::sqrt(1.1F * energy); });

    const size_t below = places * kStride + half_edge + lag_ / 2;
    first_bin_ = (2 * block - below) % block;
    reach_ = centre_ = static_cast<double>(places * kStride) - static_cast<double>(lag_ % 2) / 2;
    products_.resize(2 * places * kStride + edge_.size());
    recent_products_.resize(products_.size() + simd::kCorrelationRun);
    sums_.resize(2 * places * kStride + 1);
    unrolled_.resize(products_.size() + lag_);
    recent_scores_.resize(2 * places + 1);
    lasting_scores_.resize(recent_scores_.size());
    const double middle = static_cast<double>(block - 1) / 2;
    line_phase_ =
        middle * (static_cast<double>(lag_) - bins_per_rate_) / static_cast<double>(block);
}

const Samples& CoarseCfo::take(const Spectrum& spectrum, double clock_offset) {
    for (size_t done = 0, bin = first_bin_; done < unrolled_.size(); bin = 0) {
        const size_t run = std::min(unrolled_.size() - done, spectrum.size() - bin);
        std::copy_n(&spectrum.phasors()[bin], run, &unrolled_[done]);
        done += run;
    }
    clock_phase_ = wrapped(clock_phase_ + clock_offset * bins_per_rate_);
    const Sample phase = turn(line_phase_ - clock_phase_);
    line_phase_ = wrapped(line_phase_ - bins_per_rate_);
    const size_t count = products_.size();
    simd::modem_kernels().multiply_conjugate(&unrolled_[lag_], unrolled_.data(), count, phase,
                                             products_.data());
    simd::modem_kernels().decay_and_add(products_.data(), count, kProductDecay,
                                        recent_products_.data());
    if (++blocks_ % kBlocksPerScore == 0) {
        steer();
    }
    const auto line_at = [&, restored = turn(clock_phase_)](size_t place) {
        return correlate(&products_[place], edge_.data(), edge_.size()) * restored;
    };
    lines_.assign(1, line_at(std::lround(centre_)));
    for (size_t place = 0; !is_detected_ && place < sums_.size(); place += edge_.size() / 3) {
        lines_.push_back(line_at(place));
    }
    return lines_;
}

void CoarseCfo::steer() {
    std::vector<float>& lasting = lasting_scores_;
    simd::modem_kernels().correlate_along(recent_products_.data(), edge_.data(), edge_.size(),
                                          sums_.size(), sums_.data());
    for (size_t i = 0; i < lasting.size(); ++i) {
        recent_scores_[i] = power_of(sums_[i * kStride]) * (1 - kProductDecay * kProductDecay);
        lasting[i] += (1 - kScoreDecay) * (recent_scores_[i] - lasting[i]);
    }
    size_t at = std::lround(centre_ / kStride);
    // A peak at either end of the range is the skirt of an adjacent signal.
    const auto is_inside = [&](size_t place) { return place > 0 && place + 1 < lasting.size(); };
    const auto highest = [](const std::vector<float>& scores) {
        return static_cast<size_t>(std::max_element(scores.begin(), scores.end()) - scores.begin());
    };
    if (const size_t best = highest(recent_scores_);
        is_inside(best) && recent_scores_[best] > std::max(kFound, 2 * lasting[at]) &&
        recent_scores_[best] > 3 * recent_scores_[at]) {
        lasting = recent_scores_;
        at = best;
    } else if (const size_t steadiest = highest(lasting);
               is_inside(steadiest) && lasting[steadiest] > std::max(kFound / 2, 2 * lasting[at])) {
        at = steadiest;
    }
    while (is_inside(at) && std::max(lasting[at - 1], lasting[at + 1]) > lasting[at]) {
        at = lasting[at + 1] > lasting[at - 1] ? at + 1 : at - 1;
    }
    is_detected_ = is_inside(at) && lasting[at] >= kPresent;
    if (!is_detected_) {
        centre_ = reach_;
        return;
    }
    // The estimate is the vertex of the parabola through the peak and its two neighbours.
    const float curvature = 2 * lasting[at] - lasting[at - 1] - lasting[at + 1];
    centre_ = kStride * (static_cast<double>(at) +
                         (lasting[at + 1] - lasting[at - 1]) / (2 * curvature + 1e-9F));
}

} // namespace gr::bmpgmdd
