// The decoders' constants that were found by trial, apart from the tables of default weights. A
// change here changes a decoder's bits, so it needs a new revision in registry.h.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::bmpgmdd {

// These constants set the weights that components send, which for BMP-Chase are in LLR units.
// Larger weights need fewer iterations, and cause more undetected errors. Each array has entries
// for t = 0, 1, 2, and 3 or more. `./run python tools/tune_search.py` looks for better values on a
// range of codes.
struct SearchTuning {
    // This offset is added to the estimated metric of the unseen words, which are the codewords
    // that a search cannot find.
    std::array<double, 4> unseen_offset{1.5, 1, 2, 2.5};
    // The estimate is lowered by this much for each test bit beyond five, since a larger search has
    // more runners-up than the second best.
    double per_test_bit = 0.5;
    // The likelihoods of strong bits round to zero. So for each error of an unseen word, the
    // estimate grows by the amount by which the last test bit's reliability exceeds this LLR.
    double strong_reliability = 5;

    // A weight is only this fraction of the best candidate's log-odds, because part of the log-odds
    // came from the bit itself. The fraction falls for each octave by which the component is
    // shorter than 256 bits, and for each octave by which the crossing component is shorter.
    std::array<double, 4> share{0.8, 0.65, 0.65, 0.75};
    double share_per_octave = 0.01;
    double share_per_crossing_octave = 0.03;

    // Triage sends this weight if it corrects t - 1 errors in a component of 256 bits. The weight
    // falls for each octave by which the component is shorter, and rises for each error fewer.
    std::array<double, 4> triage_weight{0, 6.25, 4.5, 2.5};
    double triage_weight_per_octave = 0.3;
    double triage_weight_per_error = 1.75;
    // A codeword that comes straight from the channel cannot be the result of a miscorrection, so
    // it gets this larger weight.
    double channel_codeword_weight = 15.75;

    // In three dimensions, tpd scales the extrinsic values of a search and of a single parity check
    // by these numbers of sixteenths. `./run python tools/measure_files.py cube_weights` compares
    // other values.
    int search_sixteenths = 6;
    int parity_check_sixteenths = 10;

    // Returns a copy that sends smaller weights, unless `caution` is 0. The caution is subtracted
    // from the metric of the unseen words, which then count as more likely.
    SearchTuning with_caution(double caution) const {
        SearchTuning cautious = *this;
        for (double& offset : cautious.unseen_offset) {
            offset -= caution;
        }
        cautious.search_sixteenths -= caution > 0 ? 1 : 0;
        cautious.parity_check_sixteenths -= caution > 0 ? 1 : 0;
        return cautious;
    }
};

namespace decoder_tuning {

// A weight of BMP-Chase has four bits, and is rounded to the nearest of these LLRs.
constexpr std::array<double, 16> kConfidenceLevels{0,    0.25, 0.5,  1,    1.5, 2, 2.5,  3,
                                                   3.75, 4.5,  5.25, 6.25, 7.5, 9, 11.5, 15.75};

// BMP-Chase sums a component's expected errors over its weakest bits, in a byte that saturates at
// about ten errors. Returns the number of errors that a saturated sum represents. The number grows
// with the length, since more bits are then left out of the sum. With a smaller number, erased rows
// lead to miscorrections. With a larger number, the components of a code of very low rate send no
// weight at all.
inline double saturated_errors(int length) { return 5.25 + std::log2(std::max(length, 32)); }

// Triage halves the number of searches. In components with fewer bits than this, triage miscorrects
// too many words.
constexpr int kShortestForTriage = 65;

// Most frames are decoded within this many iterations, so shortcuts save most time there. A frame
// that needs more iterations may have strong errors, which the weights of triage are too small to
// correct.
constexpr int kEarlyIterations = 3;

// A row or a column is weak if half of its magnitudes are below this LLR. A frame with such a line
// gets no shortcuts. In fading, the results are nearly the same for any LLR from 1.5 to 3.
constexpr int kWeakLlr = 2;

// The following are checked by `./run python tools/compare_auto.py`.

// auto relies on bmp-chase if both components correct at least two errors, and have at least this
// many parity bits and this length. With fewer parity bits, bmp-chase has more undetected errors
// than tpd.
constexpr int kLeastParityBits = 15;
constexpr int kShortestForBmpChase = 40;

// Almost all of those undetected errors take more than kSafeIterations iterations. So if both
// components have t = 2 and at least kShortestForQuickAttempt bits, auto tries bmp-chase for that
// many iterations before it runs tpd.
constexpr int kSafeIterations = 3;
constexpr int kShortestForQuickAttempt = 32;

// The thorough attempt of auto has this many test bits more than the option, and at least the
// default number. Each test bit doubles the search.
constexpr int kMoreTestBits = 2;
constexpr int kThoroughIterations = 2; // a factor on the option `iterations`

// With more iterations, smaller weights give fewer frame errors. So the thorough attempt lowers the
// metric of the unseen words by this much. In three dimensions, it sends one sixteenth less of the
// extrinsic values.
constexpr double kThoroughCaution = 0.75;

// auto gives up an attempt with bmp-chase once the fraction of the components that are codewords
// falls below a threshold. The threshold rises by this much per iteration. A faster rise wastes
// less time on undecodable frames, and abandons more frames that would have been decoded.
constexpr double kQuickProgress = 0.045;
constexpr double kThoroughProgress = 0.0125;
constexpr int kIterationsWithoutProgress = 2;

// On oFEC and on an endless staircase, auto is quick at up to kMostQuickAges of the window's first
// ages, and keeps at least kLeastThoroughAges for thorough searches. At oFEC's standard threshold,
// the quick ages decode all but very few words. A fourth quick age would lose 0.01 dB, and would
// gain no speed there.
constexpr int kMostQuickAges = 3;
constexpr int kLeastThoroughAges = 6;

// At age 0, a word whose weight is below this LLR changes no decision. That rule makes oFEC 5%
// faster. At later ages, the rule would lose about 0.02 dB.
constexpr int kLeastFirstWeight = 1;

// The following are checked by `./run python tools/measure_channels.py`.

// A frame in a slow fade is tried again with these factors on the automatic scale.
constexpr std::array<float, 2> kLargerScales{2, 5};

// A frame is first searched with clipped values if its number of errors is at least this far below
// the code's distance. With more errors, clipping costs the shortest codes over 0.03 dB in Gaussian
// noise.
constexpr int kClippingMargin = 4;

// The waterfall of a frame of n bits lies kShortFrameLoss / sqrt(n) dB further from the Shannon
// limit than that of a long frame, but at most kMostShortFrameLoss dB further.
constexpr double kShortFrameLoss = 20;
constexpr double kMostShortFrameLoss = 2;

// Each doubling of a component's length raises the LLRs in the waterfall, and raises the best
// weights by this much.
constexpr double kWeightPerOctave = 0.6;

// These are the default numbers of sweeps of a staircase's window. Both were found for (256,239)
// and a window of ten blocks.
constexpr int kSweepsWithSearch = 2;
constexpr int kSweepsWithoutSearch = 3;

// The following change only the soft output. `./run python tools/measure_decoders.py calibration
// plausible` checks them.

// The soft output starts from this weight if all words are codewords, in LLR units per parity bit
// of the crossing component. A larger weight suits frames that are nearly decoded, and makes other
// frames too confident.
constexpr double kStartingWeightPerCheck = 0.2;

// A plausible frame of at least this many bits gets one extrinsic LLR for all its bits. That LLR is
// the code's distance minus the margin, but at least kLeastPlausibleExtrinsic. A smaller margin
// understates the rate of undetected errors in codes of small distance.
constexpr int kShortestFrameToSkip = 900;
constexpr int kPlausibleExtrinsicMargin = 8;
constexpr int kLeastPlausibleExtrinsic = 6;

} // namespace decoder_tuning
} // namespace gr::bmpgmdd
