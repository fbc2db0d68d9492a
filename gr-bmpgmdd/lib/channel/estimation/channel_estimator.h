// Estimates the amplitude, the noise variance and the offset of a stream from its symbols alone.
//
// The estimator works on windows of a fixed length, so its results do not depend on how the stream
// arrives. It has two states:
// - Acquisition splits the window where the level changes, and estimates each segment separately. A
//   segment that fits the last signal's estimate keeps that estimate. If the window ends with a
//   long segment, tracking begins.
// - Tracking checks each block against the estimate, and refines the estimate as blocks accumulate.
//   If a block disagrees, acquisition begins one block earlier.
#pragma once

#include "channel/estimation/scale_search.h"

#include <memory>

namespace gr::bmpgmdd {

// Consecutive symbols that have the same channel.
struct Run {
    size_t count;
    Channel channel;
    bool follows_change = false;
};

class ChannelEstimator {
public:
    ChannelEstimator(const Constellation& constellation, bool is_complex, bool has_offset)
        : model_(std::make_shared<SignalModel>(constellation, is_complex, has_offset)),
          budget_(model_->steady_work) {}

    // Appends the runs of the window's first symbols. The next window must start directly after
    // those symbols. A window that is shorter than tuning::kWindow ends the stream or the packet.
    void next(SymbolSpan window, std::vector<Run>& runs);

    // Returns one estimate for all the symbols of a packet, or for its first
    // tuning::kLongestAverage symbols.
    Channel packet(SymbolSpan symbols);

    // Fits all these symbols together. Segments whose own scale is ambiguous then prefer the scale
    // of this fit.
    void preview(SymbolSpan symbols);

    // Returns the amplitude of the last signal and the current noise variance, for display.
    Channel shown() const;

    // Returns whether the estimator has had to guess the scale of repetitive symbols.
    bool has_guessed() const { return has_guessed_; }

private:
    enum class State { kAcquiring, kTracking };

    struct Sums {
        Level level;
        Residual residual; // only where the signal needs a fit
    };

    void acquire(SymbolSpan window, std::vector<Run>& runs);
    void track(SymbolSpan window, std::vector<Run>& runs);
    Estimate estimate(SymbolSpan symbols, bool is_packet);
    void adopt(const Estimate& estimate);

    Sums measure(const Estimate& against, SymbolSpan symbols, size_t size);
    bool agrees(const Estimate& estimate, const Sums& sums) const;
    bool explains(const Estimate& estimate, const Residual& residual) const;
    bool is_sharp(const Estimate& estimate) const;
    bool can_refine(const Estimate& estimate, const Sums& sums) const;
    Estimate refined(const Estimate& estimate, const Sums& sums) const;

    std::shared_ptr<const SignalModel> model_;
    WorkBudget budget_;
    State state_ = State::kAcquiring;
    Estimate now_;
    std::optional<Estimate> last_signal_;
    Sums tracked_{}; // since `now_` was last set
    size_t tracked_count_ = 0;
    bool has_guessed_ = false;
    std::vector<float> sample_;
};

} // namespace gr::bmpgmdd
