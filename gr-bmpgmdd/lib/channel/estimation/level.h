// The level of some symbols: their power, and how it is spread. Zeros and values that are not
// finite are left out of it, as of every estimate.
#pragma once

#include "channel/llr.h"

#include <type_traits>

namespace gr::bmpgmdd {

struct Level {
    Level& operator+=(const Level& more);

    double count = 0;
    double power = 0;    // the mean of |y|^2
    double kurtosis = 0; // that of |y|^4, over the power squared
};

template <class Symbol> constexpr double kNoiseKurtosis = std::is_same_v<Symbol, float> ? 3 : 2;

template <class Symbol> Level level_of(const Symbol* symbols, size_t count);

// Whether the power is steadier than that of noise could be by chance.
bool shows_signal(const Level& level, double noise_kurtosis);

// The M2M4 estimator, for points that all have one magnitude. It needs no random data. A signal
// that is too weak to show is taken to be as strong as it could be.
Channel by_moments(const Level& level, double noise_kurtosis, double point_energy);

// Estimates stay between -20 and +60 dB, so that neither noise alone nor a clean signal makes the
// LLRs all zero or all infinite.
Channel split_power(double power, double signal, double point_energy);

// Whether `count` symbols with this mean power differ from the level by more than chance.
bool has_changed(const Level& from, double count, double power);

// Changes of level are placed by the generalised likelihood ratio test.

// Where the symbols leave a known level. It is one of the first `most`.
template <class Symbol>
size_t onset(const Level& from, const Symbol* symbols, size_t count, size_t most);

// How many of the symbols come before the first change, by binary segmentation.
template <class Symbol> size_t steady_length(const Symbol* symbols, size_t count);

} // namespace gr::bmpgmdd
