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
// This many symbols per block are compared with a QAM's points. More symbols detect smaller changes
// of gain, and make a steady stream slower.
constexpr size_t kBlockSample = 48;
// One estimate averages at most this many symbols. A longer average is more accurate, and follows a
// drift later.
constexpr size_t kLongestAverage = 8192;
// Segments are made of cells of this length. Shorter cells find shorter gaps, but are slower. PSK
// does not need to find short gaps.
constexpr size_t kCell = 16;
constexpr size_t kPskCell = 32;
// A burst's edge can be detected too late, so its estimate is also used for this many symbols
// before the edge.
constexpr size_t kGuard = 16;

// kAlarm is the threshold that ends tracking, and kSplit is the threshold that splits a window into
// segments. Lower thresholds detect smaller changes, and split a steady signal more often.
constexpr double kAlarm = 10;
constexpr double kSplit = 12;
// A nearby channel must be this much better to replace an estimate. With a lower threshold, a run
// of one level loses its offset. With a higher threshold, a drift is followed later.
constexpr double kBetterChannel = 12;
// The tests for a change assume that the variance of the power is at least this fraction of the
// squared mean power. With a lower limit, the harmless ripple of a clean signal would count as a
// change.
constexpr double kLeastSpread = 0.3;

// A symbol is an outlier if it lies this many standard deviations of the noise from the signal. A
// lower limit biases the variance downwards, and a higher limit lets small impulses raise it.
constexpr double kOutlierDeviations = 4.7;
// Tracking ends if the fraction of outliers exceeds this limit. The limit must exceed the fraction
// of impulses, but a burst that is shorter than this fraction of a block is not detected.
constexpr double kMostOutliers = 0.04;
// A sample may have this many additional outliers. With fewer, tracking ends by chance, and with
// more, it misses bursts.
constexpr double kSpareOutliers = 4;
// An impulse exceeds kImpulsePeak times the typical peak, and contributes at most kMostEvidence to
// the position of a boundary. Lower values mistake the edge of a burst for impulses, and higher
// values let impulses split a window.
constexpr double kImpulsePeak = 4;
constexpr double kMostEvidence = 30;
// A start that is derived from a peak ignores this percentage of the values. A higher percentage
// ignores more impulses, but also rare levels.
constexpr size_t kImpulsePercent = 1;
// Each outlier lowers the score of a fit by this much. With a lower cost, a fit can ignore the rare
// points of sparse data. With a higher cost, a fit increases its scale to include impulses.
constexpr double kOutlierCost = 10;

// Two fits tie if their scores are this close. A wider margin keeps an old scale too long, and a
// narrower margin abandons it by chance.
constexpr double kTie = 6;
// Fewer symbols than this repeat by chance, so a guess at their scale gives no warning.
constexpr size_t kShortestRun = 32;
// A fit must score this much better than Gaussian noise. With a lower margin, noise replaces the
// remembered scale.
constexpr double kBeatsNoise = 10;
// Random data has a lower kurtosis than these limits. Higher limits fit weaker signals, but also
// more silence.
constexpr double kComplexKurtosis = 1.7;
constexpr double kRealKurtosis = 2.4;
// A fit counts as the expected channel if it lies this near to that channel, in units of the
// points' spacing. Wider limits follow a faster drift, and mistake more runs of zeros for another
// point.
constexpr double kNearLastSignal = 0.25;
constexpr double kNearOwnScale = 0.1;
// EM runs for at most kRounds rounds. Its starts are ranked on kRankingSample symbols, and the best
// kFinalists are then fitted in full. Larger values find the scale of sparse data more often, and
// use up the work budget sooner.
constexpr int kRounds = 6;
constexpr size_t kRankingSample = 128;
constexpr size_t kFinalists = 3;
// These factors set the range of the starting scales, for any data and for random data. A wider
// range is safer and slower.
constexpr double kWidestScale = 1.2;
constexpr double kRandomScale = 1.6;
// The search is shortened if the last scale fits with at most kSameNoise times its noise variance,
// or if the squared z-score of the mean is below kVisibleMean. Higher limits save work, and miss
// more signals.
constexpr double kSameNoise = 1.3;
constexpr double kVisibleMean = 9;
// Silence keeps the last signal's scale if that is at least this fraction of the silence's own
// scale. A lower fraction suits an AGC, but inflates the LLRs.
constexpr double kLeastNoiseScale = 0.7071;
// Points are sharp if the noise is below the blurring noise divided by kSharpness. A run of one
// level counts as a signal if its noise is below kMostRunBlur times the blurring noise. Stricter
// limits cause more searches, and looser limits keep incorrect scales.
constexpr double kSharpness = 4;
constexpr double kMostRunBlur = 2;
// Tracking refines a noisy QAM while the mean energy of its points is within kMostImbalance of that
// of random data, and its noise is below kMostBlur times the blurring noise. Wider limits acquire
// less often, but let an incorrect scale persist.
constexpr double kMostImbalance = 0.15;
constexpr double kMostBlur = 2.5;

// Acquisition may take kWorkRatio times the work of demapping, and may save up the budget of
// kSavedSymbols symbols. Larger values decode denser bursts, and make the worst case slower.
constexpr double kWorkRatio = 6;
constexpr double kSavedSymbols = 50'000;
// These are the costs that the work budget counts, in units of one comparison of a symbol with a
// point. If they are accurate, all the ratios in `bench --case estimator` are about equal.
constexpr double kCellWork = 160;
constexpr double kSegmentWork = 1200;
constexpr double kRoundWork = 500;
constexpr double kRoundSymbols = 24; // a round's overhead, as a number of symbols
constexpr double kRankWork = 4;      // for each value that a peak is taken from
constexpr double kSymbolWork = 5;    // per symbol and round, in addition to the comparisons

// Once an estimate exists, the differential phase and the noise with known gains are estimated from
// this many symbols per window. More symbols are more accurate and slower.
constexpr size_t kTrackingSample = 256;

} // namespace gr::bmpgmdd::tuning
