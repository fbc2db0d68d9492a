// From a stream of symbols to LLRs, with whatever has to be estimated on the way.
#pragma once

#include "channel/differential.h"
#include "channel/estimation/channel_tracker.h"
#include "channel/known_gains.h"

namespace gr::bmpgmdd {

struct DemapperOptions {
    bool differential = false;
    std::vector<int> pre_diff_code = {}; // only with `differential`
    bool gains = false;
};

// Each run of symbols is first surveyed, which sets its channel, and then written in any pieces.
// `gains` is null unless the options have them.
template <class Modulation> class Demapper {
public:
    using Symbol = typename Modulation::Symbol;

    // An estimate is from `window` symbols at most. Throws std::invalid_argument with the cause.
    Demapper(Modulation modulation, std::optional<double> noise_variance,
             const DemapperOptions& options, size_t window);
    Demapper(const Demapper&) = delete;
    Demapper& operator=(const Demapper&) = delete;

    int bits_per_symbol() const { return modulation_.bits_per_symbol(); }

    // With none, it is estimated. The symbols in hand must be surveyed again.
    void set_noise_variance(std::optional<double> noise_variance);

    // The last amplitude that a signal showed, and the noise.
    Channel shown() const { return tracker_ ? tracker_->shown() : channel_; }

    // Whether the next survey makes the first estimate.
    bool is_starting() const { return tracker_ && !tracker_->has_begun(); }

    // What follows does not continue what went before.
    void restart();

    // Returns how many of the symbols make the run.
    size_t survey(const Symbol* symbols, const Symbol* gains, size_t count);

    // The run is all the symbols of a packet, or of its first window.
    void survey_packet(const Symbol* symbols, const Symbol* gains, size_t count);

    void write(const Symbol* symbols, const Symbol* gains, size_t count, float* llrs);

    // As the nearest numbers of eighths.
    void write(const Symbol* symbols, const Symbol* gains, size_t count, int8_t* bytes);

private:
    void survey_the_rest(const Symbol* symbols, const Symbol* gains, size_t count);

    Modulation modulation_;
    size_t window_;
    bool estimates_ = false;
    Channel channel_;
    std::optional<ChannelTracker<Modulation>> tracker_;
    std::optional<Differential> differential_;
    std::optional<KnownGains> known_gains_;
};

} // namespace gr::bmpgmdd
