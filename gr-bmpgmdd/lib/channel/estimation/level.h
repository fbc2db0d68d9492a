// The level of some symbols is their mean power and its spread, without erasures and outliers.
#pragma once

#include "channel/llr.h"
#include "channel/symbol_span.h"

namespace gr::bmpgmdd {

struct Level {
    Level& operator+=(const Level& more);

    // Whether the power is steadier than that of Gaussian noise could be by chance.
    bool shows_signal() const;

    // The M2M4 estimator, for points that all have one magnitude. It needs no random data. A signal
    // that is too weak to show is taken to be as strong as it could be.
    Channel by_moments(double point_energy) const;

    // The magnitude above which a symbol is an outlier at this level.
    double outlier_limit() const;

    // Whether the mean power of `later` differs from this level by more than chance.
    bool differs_from(const Level& later) const;

    double count = 0;
    double outliers = 0;
    double power = 0;    // the mean of |y|^2
    double kurtosis = 0; // the mean of |y|^4, over the power squared
    bool is_complex = false;
    double offset = 0; // that is subtracted from y
};

// The level of the symbols minus the offset. Those whose magnitude reaches `limit` are outliers.
Level level_below(double limit, SymbolSpan symbols, double offset);

// The mean of the same symbols.
std::complex<double> mean_below(double limit, SymbolSpan symbols, double offset);

// Finds the limit by sigma clipping. With `has_offset`, the offset is the symbols' mean.
Level level_of(SymbolSpan symbols, bool has_offset);

} // namespace gr::bmpgmdd
