// The table of algorithms, which the NumPy interface, the blocks and the command line all use. A
// new decoder needs a file under this folder and a line in the table.
#pragma once

#include "decoders/components/bmp_gmdd.h"
#include "decoders/components/igmdd_sr.h"
#include "decoders/cube/cube_algorithm.h"
#include "decoders/product/algorithm.h"
#include "decoders/zipper/step_decoder.h"

namespace gr::bmpgmdd {

using MakeAlgorithm = std::unique_ptr<Algorithm>(Grid& grid, const Schedule& schedule);

// What passes between rows and columns, in addition to one hard decision per bit.
enum class Messages { kHard, kList, kConfidence, kSoft, kVarious };

// What an algorithm needs in addition to the signs of its input.
enum Needs : unsigned {
    kSoftInput = 1,
    kWeights = 2,
    kTestBits = 4,
    kSentWord = 8,
    kRadius = 16, // components that correct errors by BDD alone
};

struct AlgorithmEntry {
    const char* name;
    // The revision rises with any change to the output bits, including a change to the automatic
    // scale. Results files record the revision, so that the counts of two revisions are never
    // added.
    int revision;
    MakeAlgorithm* make;                // for a product code
    MakeStepDecoder* make_step_decoder; // for a zipper code, which is refused if this is null
    MakeHardDecoder* make_hard_decoder;
    unsigned needs;
    Messages messages;
    // This is the distance of the algorithm's waterfall from the Shannon limit, in dB. The
    // automatic scale assumes this gap.
    double gap_db;
    MakeCubeAlgorithm* make_for_cube = nullptr; // three dimensions are refused if this is null
};

MakeAlgorithm make_ibdd, make_ideal_ibdd, make_anchor, make_scaled_reliability, make_tpd,
    make_bmp_chase;

inline constexpr AlgorithmEntry kAlgorithms[] = {
    {"ibdd", 1, make_ibdd, make_weighted_step, make_hard_decoder<HardDecoder>, kRadius,
     Messages::kHard, 2.1, make_cube_ibdd},
    {"ideal-ibdd", 1, make_ideal_ibdd, nullptr, nullptr, kRadius | kSentWord, Messages::kHard, 1.8},
    {"anchor", 1, make_anchor, nullptr, nullptr, kRadius, Messages::kHard, 1.9},
    {"ibdd-sr", 3, make_scaled_reliability, make_weighted_step, make_hard_decoder<HardDecoder>,
     kRadius | kSoftInput | kWeights, Messages::kHard, 1.85},
    {"bmp-gmdd", 3, make_scaled_reliability, make_weighted_step, make_hard_decoder<BmpGmdd>,
     kSoftInput | kWeights, Messages::kList, 1.45},
    {"igmdd-sr", 3, make_scaled_reliability, make_weighted_step, make_hard_decoder<IgmddSr>,
     kSoftInput | kWeights, Messages::kSoft, 1.4},
    {"tpd", 5, make_tpd, nullptr, nullptr, kSoftInput | kTestBits, Messages::kSoft, 0.75,
     make_cube_tpd},
    {"bmp-chase", 8, make_bmp_chase, make_bmp_chase_step, nullptr, kSoftInput | kTestBits,
     Messages::kConfidence, 0.7},
    // auto runs other algorithms of this table, as its `Plan` says. Its revision rises with theirs.
    {"auto", 6, nullptr, make_bmp_chase_step, nullptr, kSoftInput | kTestBits, Messages::kVarious,
     0, make_cube_tpd},
};

} // namespace gr::bmpgmdd
