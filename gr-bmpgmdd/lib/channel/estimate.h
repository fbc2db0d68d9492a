// A channel's amplitude and noise, from its symbols alone. Zeros and values that are not finite are
// left out.
//
// Where all points have one magnitude, the second and fourth moments give both. Other
// constellations need expectation maximisation: weigh the points by the channel so far, fit the
// amplitude to them, and call the rest of the power noise.
#pragma once

#include "channel/llr.h"

#include <optional>

namespace gr::bmpgmdd {

struct Estimate {
    Channel channel;
    double power = 0;    // the mean of |y|^2
    double kurtosis = 0; // that of |y|^4, over the power squared
};

// `earlier` is the estimate from the symbols just before these, which saves work: the latest few
// thousand complex symbols then keep it up to date.
Estimate estimate(const Bpsk& bpsk, const Bpsk::Symbol* symbols, size_t count,
                  const std::optional<Estimate>& earlier = std::nullopt);
Estimate estimate(const Constellation& constellation, const Constellation::Symbol* symbols,
                  size_t count, const std::optional<Estimate>& earlier = std::nullopt);

} // namespace gr::bmpgmdd
