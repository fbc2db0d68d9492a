// The decoders' constants that were found by trial, apart from the tables of default weights. A
// change here changes a decoder's bits, so it needs a new revision in registry.h.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::bmpgmdd {

// The weights that components send, which for BMP-Chase are in LLRs. Larger weights need fewer
// iterations, and end on a wrong codeword more often. An array has an entry for t = 0, 1, 2, and 3
// or more.
// `./run python tools/tune_search.py` looks for better values on a range of codes.
struct SearchTuning {
    // This is added to the estimated metric of the words that a search cannot see.
    std::array<double, 4> unseen_offset{1.5, 1, 2, 2.5};
    // The estimate is lowered by this much for each test bit beyond five, since a larger search has
    // more runners-up than the second best.
    double per_test_bit = 0.5;
    // The likelihoods of strong bits round to zero. So for each error that an unseen word has, the
    // estimate grows by what the last test bit's reliability exceeds this.
    double strong_reliability = 5;

    // A weight is this share of the log-odds of the best candidate, as part of those came from the
    // bit itself. The share falls for each octave by which a component is shorter than 256, and for
    // each by which the crossing component is.
    std::array<double, 4> share{0.8, 0.65, 0.65, 0.75};
    double share_per_octave = 0.01;
    double share_per_crossing_octave = 0.03;

    // Triage sends this weight if it corrects t - 1 errors in a component of length 256. The weight
    // falls with each octave less, and rises with each error fewer.
    std::array<double, 4> triage_weight{0, 6.25, 4.5, 2.5};
    double triage_weight_per_octave = 0.3;
    double triage_weight_per_error = 1.75;
    // A codeword that comes straight from the channel cannot be the result of a miscorrection, so
    // it gets this larger weight.
    double channel_codeword_weight = 15.75;

    // In three dimensions, tpd sends so many sixteenths of the extrinsic values of a search, and of
    // a single parity check. `./run python tools/measure_files.py cube_weights` compares others.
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

// A weight of BMP-Chase has four bits, and is the nearest of these.
constexpr std::array<double, 16> kConfidenceLevels{0,    0.25, 0.5,  1,    1.5, 2, 2.5,  3,
                                                   3.75, 4.5,  5.25, 6.25, 7.5, 9, 11.5, 15.75};

// BMP-Chase sums a component's expected errors over its weakest bits, in a byte that saturates at
// about ten errors. This is the number that a saturated sum stands for. It grows with the length,
// since more bits are then left out of the sum. With a smaller number, erased rows lead to wrong
// codewords. With a larger one, the components of a code of very low rate send no weight at all.
inline double saturated_errors(int length) { return 5.25 + std::log2(std::max(length, 32)); }

// Triage halves the number of searches. In components shorter than this, it accepts too many wrong
// words.
constexpr int kShortestForTriage = 65;

// Most frames are decoded in this many iterations, so these are where shortcuts pay. A frame that
// needs more may have strong wrong values, which the weights of triage are too small to overturn.
constexpr int kEarlyIterations = 3;

// A row or a column is weak if half of its values are below this LLR. A frame with such a line gets
// no shortcuts. In fading, the results are nearly the same for any figure from 1.5 to 3.
constexpr int kWeakLlr = 2;

// The following are checked by `./run python tools/compare_auto.py`.

// auto relies on bmp-chase where both components correct at least two errors, and have so many
// parity bits. With fewer, bmp-chase ends on a wrong codeword more often than tpd does.
constexpr int kLeastParityBits = 15;
constexpr int kShortestForBmpChase = 40;

// Those wrong codewords almost all take more iterations than these. So on two components with t = 2
// and at least this length, auto tries bmp-chase for so many iterations before it runs tpd.
constexpr int kSafeIterations = 3;
constexpr int kShortestForQuickAttempt = 32;

// The thorough attempt of auto has this many test bits more than the option, and at least the
// default number. Each test bit doubles the search.
constexpr int kMoreTestBits = 2;
constexpr int kThoroughIterations = 2; // times those of the option

// With more iterations, smaller weights lose fewer frames. So the thorough attempt lowers the
// metric of the unseen words by this much. In three dimensions it sends a sixteenth less.
constexpr double kThoroughCaution = 0.75;

// auto gives up an attempt with bmp-chase once the share of the components that are codewords falls
// behind a line that rises by this much with each iteration. A steeper line wastes less time on
// hopeless frames, and gives up on more that would have been decoded.
constexpr double kQuickProgress = 0.045;
constexpr double kThoroughProgress = 0.0125;
constexpr int kIterationsWithoutProgress = 2;

// On oFEC and on an endless staircase, auto is quick at up to so many of the window's first ages,
// and keeps at least so many for thorough searches. At oFEC's standard threshold, the quick ages
// decode all but very few words. A fourth would lose 0.01 dB, and gain no speed there.
constexpr int kMostQuickAges = 3;
constexpr int kLeastThoroughAges = 6;

// At the first of those ages, a word whose weight is below this LLR changes no decision. That makes
// oFEC 5% faster. At later ages it would lose about 0.02 dB.
constexpr int kLeastFirstWeight = 1;

// The following are checked by `./run python tools/measure_channels.py`.

// A frame in a slow fade is tried again with these factors on the automatic scale.
constexpr std::array<float, 2> kLargerScales{2, 5};

// A frame is first searched with clipped values if it has this many errors fewer than the code's
// distance. With more errors, clipping costs the shortest codes over 0.03 dB in Gaussian noise.
constexpr int kClippingMargin = 4;

// A frame of n bits has its waterfall this much over sqrt(n) further from the Shannon limit, in dB,
// up to the second figure.
constexpr double kShortFrameLoss = 20;
constexpr double kMostShortFrameLoss = 2;

// Each doubling of a component's length raises the waterfall's LLRs, and with them the best
// weights.
constexpr double kWeightPerOctave = 0.6;

// A staircase's window is swept this often by default. Both figures were found for (256,239) and a
// window of ten blocks.
constexpr int kSweepsWithSearch = 2;
constexpr int kSweepsWithoutSearch = 3;

// The following change only the soft output. `./run python tools/measure_decoders.py calibration
// plausible` checks them.

// The weight that the soft output starts from if all words are codewords, in LLRs for each parity
// bit of the crossing component. A larger one suits frames that are nearly decoded, and makes the
// others too confident.
constexpr double kStartingWeightPerCheck = 0.2;

// A plausible frame of at least this length gets one extrinsic LLR for all its bits. That LLR is
// the code's distance minus the margin, but at least kLeastPlausibleExtrinsic. A smaller margin
// understates how often the codes of small distance end on a wrong codeword.
constexpr int kShortestFrameToSkip = 900;
constexpr int kPlausibleExtrinsicMargin = 8;
constexpr int kLeastPlausibleExtrinsic = 6;

} // namespace decoder_tuning
} // namespace gr::bmpgmdd
