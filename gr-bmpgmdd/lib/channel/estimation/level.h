// The level of some symbols is their mean power and its spread, without erasures and outliers.
#pragma once

#include "channel/llr.h"
#include "channel/symbol_span.h"

namespace gr::bmpgmdd {

struct Level {
    Level& operator+=(const Level& more);

    // Returns whether the power varies significantly less than the power of Gaussian noise.
    bool shows_signal() const;

    // Applies the M2M4 estimator, for points that all have the same magnitude. The estimator does
    // not need random data. A signal that is too weak to detect is assumed to be at the detection
    // limit.
    Channel by_moments(double point_energy) const;

    // Returns the magnitude above which a symbol is an outlier at this level.
    double outlier_limit() const;

    // Returns whether the mean power of `later` differs significantly from this level.
    bool differs_from(const Level& later) const;

    double count = 0;
    double outliers = 0;
    double power = 0;    // the mean of |y|^2
    double kurtosis = 0; // the mean of |y|^4, over the power squared
    bool is_complex = false;
    double offset = 0; // subtracted from y
};

// Returns the level of the symbols minus the offset. A symbol whose magnitude reaches `limit` is an
// outlier.
Level level_below(double limit, SymbolSpan symbols, double offset);

// Returns the mean of the symbols that `level_below` would count.
std::complex<double> mean_below(double limit, SymbolSpan symbols, double offset);

// Returns the level of the symbols, with the outlier limit found by sigma clipping. With
// `has_offset`, the offset is the symbols' mean.
Level level_of(SymbolSpan symbols, bool has_offset);

} // namespace gr::bmpgmdd
