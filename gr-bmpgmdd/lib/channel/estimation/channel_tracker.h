// Follows the amplitude and the noise of a stream, from its symbols alone. It never asks for more
// symbols than it is given.
//
// While the level is steady, the estimate from one window serves the next, and each block is only
// checked against it. When a block disagrees, the change is placed, and the symbols from there on
// get an estimate of their own. The last one that showed a signal is remembered for those that
// cannot tell: silence, a few symbols, or data that is all alike.
#pragma once

#include "channel/estimation/level.h"
#include "channel/estimation/residual.h"

#include <optional>

namespace gr::bmpgmdd {

template <class Modulation> class ChannelTracker {
public:
    using Symbol = typename Modulation::Symbol;

    struct Run {
        size_t count;
        Channel channel;
    };

    // An estimate is from `window` symbols at most. `modulation` must outlive the tracker.
    ChannelTracker(const Modulation& modulation, size_t window)
        : modulation_(modulation), window_(window) {}

    // The channel of one or more of the first symbols. The next call starts after those.
    Run next(const Symbol* symbols, size_t count);

    // The same for all the symbols of a packet, or of its first window.
    Channel packet(const Symbol* symbols, size_t count);

    bool has_begun() const { return now_.level.count > 0; }

    // The last amplitude that a signal showed, and the noise.
    Channel shown() const;

private:
    struct Estimate {
        Channel channel;
        Level level;
        bool is_signal = false;
    };

    struct Sums {
        Level level;
        Residual residual; // of a sample, for a QAM
    };

    Run acquire(const Symbol* symbols, size_t count);
    Run track(const Symbol* symbols, size_t count);
    Run cut_at_change(const Symbol* symbols, size_t count, size_t block_start, size_t block_end);
    void update();
    void adopt(const Estimate& estimate);

    Estimate estimate(const Symbol* symbols, size_t count, bool may_be_noise) const;
    Estimate of_noise(const Level& level) const;
    bool can_refine(const Estimate& estimate, const Sums& sums) const;
    Estimate refined(const Sums& sums) const;
    Sums measure(const Estimate& against, const Symbol* symbols, size_t count, size_t sample) const;
    bool agrees(const Estimate& estimate, const Sums& sums) const;
    bool leaves_its_noise(const Estimate& estimate, const Residual& residual) const;
    bool is_sharp(const Estimate& estimate) const;
    double blurring_noise(double amplitude) const;

    const Modulation& modulation_;
    size_t window_;
    Estimate now_;
    std::optional<Estimate> last_good_;
    bool is_acquiring_ = true;
    size_t lead_ = 0; // symbols that come before the change, and share what follows it
    // Those since the change while there are few, and then those of a block that is not yet whole.
    std::vector<Symbol> recent_;
    Sums since_update_;
};

} // namespace gr::bmpgmdd
