// The amplitude and the noise of a QAM, or of any constellation with several magnitudes, by
// maximum likelihood.
//
// Real data is not random: a run of zeros is one point, and fits as well at any scale that puts
// another point there. So EM starts from every scale that the power allows, and learns how often
// each point is sent. The fits are compared by their description length (Rissanen). Of those that
// the symbols cannot tell apart, it takes the one at the expected scale, or else the one with the
// most zeros.
#pragma once

#include "channel/estimation/level.h"

#include <optional>

namespace gr::bmpgmdd {

struct Scale {
    Channel channel;
    bool beats_noise; // whether the symbols are clearly more than Gaussian noise
};

// Whether the kurtosis shows a signal that is strong enough to give its scale. Silence with a few
// bursts in it is not.
bool shows_qam(const Level& level);

// A quick test, which spares most silences the search. `level` is that of the symbols.
bool is_plainly_noise(const simd::Symbol* symbols, size_t count, const Level& level);

// The level must count some symbols. Without `expected`, the constellation's own scale is expected.
// If the symbols are known to fit it, its only rival is the scale that random data would have.
Scale search_scale(const Constellation& constellation, const simd::Symbol* symbols, size_t count,
                   const Level& level, const std::optional<Channel>& expected, bool fits_expected);

} // namespace gr::bmpgmdd
