// The table of algorithms, from which the NumPy interface, the blocks and the command line all
// learn of them. A new decoder is a file under this folder and a line here.
#pragma once

#include "decoders/components/bmp_gmdd.h"
#include "decoders/components/igmdd_sr.h"
#include "decoders/product/algorithm.h"

namespace gr::bmpgmdd {

using MakeAlgorithm = std::unique_ptr<Algorithm>(Grid& grid, const Schedule& schedule);

// What passes between rows and columns, beyond a hard decision a bit.
enum class Messages { kHard, kList, kConfidence, kSoft };

// What an algorithm needs beside its input's signs.
enum Needs : unsigned {
    kSoftInput = 1,
    kWeights = 2,
    kTestBits = 4,
    kSentWord = 8,
    kRadius = 16,  // components that correct errors by BDD alone
    kProduct = 32, // a product code, and no staircase
};

struct AlgorithmEntry {
    const char* name;
    MakeAlgorithm* make; // for a product code
    MakeHardDecoder* make_hard_decoder;
    unsigned needs;
    Messages messages;
    // How far from the Shannon limit its waterfall lies, in dB. The automatic scale assumes it.
    double gap_db;
};

MakeAlgorithm make_ibdd, make_ideal_ibdd, make_anchor, make_scaled_reliability, make_tpd,
    make_bmp_chase;

inline constexpr AlgorithmEntry kAlgorithms[] = {
    {"ibdd", make_ibdd, make_hard_decoder<HardDecoder>, kRadius, Messages::kHard, 2.1},
    {"ideal-ibdd", make_ideal_ibdd, nullptr, kProduct | kRadius | kSentWord, Messages::kHard, 1.8},
    {"anchor", make_anchor, nullptr, kProduct | kRadius, Messages::kHard, 1.9},
    {"ibdd-sr", make_scaled_reliability, make_hard_decoder<HardDecoder>,
     kRadius | kSoftInput | kWeights, Messages::kHard, 1.85},
    {"bmp-gmdd", make_scaled_reliability, make_hard_decoder<BmpGmdd>, kSoftInput | kWeights,
     Messages::kList, 1.45},
    {"igmdd-sr", make_scaled_reliability, make_hard_decoder<IgmddSr>, kSoftInput | kWeights,
     Messages::kSoft, 1.4},
    {"tpd", make_tpd, nullptr, kProduct | kSoftInput | kTestBits, Messages::kSoft, 0.75},
    {"bmp-chase", make_bmp_chase, nullptr, kSoftInput | kTestBits, Messages::kConfidence, 0.7},
};

} // namespace gr::bmpgmdd
