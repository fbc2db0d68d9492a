// The estimators' constants that were found by trial. Lengths count symbols, and thresholds are
// log-likelihood ratios in nats. After changing one, compare the frame errors that
// `./run python tools/measure_estimator.py` prints, and the speeds that
// `./run bmpgmdd bench --case estimator --case chain` prints.
#pragma once

#include <cstddef>

namespace gr::bmpgmdd::tuning {

// A longer window gives a better first estimate of a burst, and delays the output more.
constexpr size_t kWindow = 1024;
// Tracking checks the symbols in blocks. Longer blocks are faster, and miss shorter bursts.
constexpr size_t kBlock = 256;
// The symbols of a block that are compared with a QAM's points. More find smaller changes of gain,
// and slow a steady stream down.
constexpr size_t kBlockSample = 48;
// The most symbols that one estimate averages. More are more exact, and follow a drift later.
constexpr size_t kLongestAverage = 8192;
// Segments are made of cells. Shorter cells find shorter gaps, which PSK can do without, but
// slowly.
constexpr size_t kCell = 16;
constexpr size_t kPskCell = 32;
// A burst's edge can be placed too far in, so its estimate also serves this much before it.
constexpr size_t kGuard = 16;

// Lower thresholds find smaller changes, and cut a steady signal more often. The first ends
// tracking, and the second splits a window into segments.
constexpr double kAlarm = 10;
constexpr double kSplit = 12;
// A nearby channel must be this much better to replace an estimate. With less, a run of one level
// loses its offset, and with more a drift is followed later.
constexpr double kBetterChannel = 12;
// The least variance of the power, over its mean squared, that those tests assume. With less, a
// clean signal's harmless ripple would count as a change.
constexpr double kLeastSpread = 0.3;

// A symbol is an outlier at this many standard deviations of the noise from the signal. Fewer bias
// the variance downwards, and more let small impulses raise it.
constexpr double kOutlierDeviations = 4.7;
// A larger share of outliers ends tracking. It must exceed that of impulses, but a burst shorter
// than this share of a block goes unnoticed.
constexpr double kMostOutliers = 0.04;
// A sample may have this many outliers more. Fewer end tracking by chance, and more miss a burst.
constexpr double kSpareOutliers = 4;
// An impulse is this many times the typical peak, and counts this much towards a boundary. Lower
// values mistake the edge of a burst for impulses, and higher ones let impulses split a window.
constexpr double kImpulsePeak = 4;
constexpr double kMostEvidence = 30;
// Starts from a peak skip this percentage of the values. More skip impulses, and rare levels too.
constexpr size_t kImpulsePercent = 1;
// What an outlier costs a fit. With less, a fit can ignore the rare points of sparse data, and with
// more it stretches to reach impulses.
constexpr double kOutlierCost = 10;

// Two fits tie if their scores are this close. Wider ties keep an old scale too long, and narrower
// ones leave it by chance.
constexpr double kTie = 6;
// Fewer symbols than this repeat by chance, so a guess at their scale gives no warning.
constexpr size_t kShortestRun = 32;
// A fit must beat Gaussian noise by this much. With less, noise replaces the remembered scale.
constexpr double kBeatsNoise = 10;
// Random data has a lower kurtosis than this. Higher limits fit weaker signals, and more silence.
constexpr double kComplexKurtosis = 1.7;
constexpr double kRealKurtosis = 2.4;
// A fit this near to the expected channel, in spacings of the points, counts as that channel. Wider
// limits follow a faster drift, and mistake more runs of zeros for another point.
constexpr double kNearLastSignal = 0.25;
constexpr double kNearOwnScale = 0.1;
// EM's most rounds, the symbols that rank its starts, and the starts that are then fitted in full.
// More of each find the scale of sparse data more often, and use up the budget of work sooner.
constexpr int kRounds = 6;
constexpr size_t kRankingSample = 128;
constexpr size_t kFinalists = 3;
// These widen the range of the starts for any data and for random data, which is safer and slower.
constexpr double kWidestScale = 1.2;
constexpr double kRandomScale = 1.6;
// The search is cut short if the last scale fits with at most this multiple of its noise, or if the
// mean's squared z-score is below the second limit. Higher limits save work, and miss more signals.
constexpr double kSameNoise = 1.3;
constexpr double kVisibleMean = 9;
// Silence keeps the last scale down to this share of its own. Less suits an AGC, but inflates LLRs.
constexpr double kLeastNoiseScale = 0.7071;
// Points are sharp at this fraction of the blurring noise, and a run of one level needs less than
// the second multiple of it. Stricter limits search more often, and looser ones keep wrong scales.
constexpr double kSharpness = 4;
constexpr double kMostRunBlur = 2;
// Tracking refines a noisy QAM while its points are used this evenly, and its noise is below this
// multiple of the blurring noise. Wider limits acquire less often, but let a wrong scale last.
constexpr double kMostImbalance = 0.15;
constexpr double kMostBlur = 2.5;

// Acquisition may take this many times the work of demapping, and may save up the share of this
// many symbols. More decode denser bursts, and raise the cost of the worst case.
constexpr double kWorkRatio = 6;
constexpr double kSavedSymbols = 50'000;
// The budget's prices, as multiples of one symbol's comparison with one point. If they are right,
// all the ratios in `bench --case estimator` are about equal.
constexpr double kCellWork = 160;
constexpr double kSegmentWork = 1200;
constexpr double kRoundWork = 500;
constexpr double kRoundSymbols = 24; // whose work a round adds
constexpr double kRankWork = 4;      // for each value that a peak is taken from
constexpr double kSymbolWork = 5;    // in a round, besides its comparisons

// The symbols of a window that the differential phase, or the noise beside known gains, is
// estimated from once an estimate exists. More are more exact and slower.
constexpr size_t kTrackingSample = 256;

} // namespace gr::bmpgmdd::tuning
