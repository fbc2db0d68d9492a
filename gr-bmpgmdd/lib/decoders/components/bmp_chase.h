// BMP-Chase: each component sends its hard decisions and one 4-bit confidence w, and the crossing
// components form mu = w * decision + L themselves.
//
// w is the log-odds that the best word of a Chase search is the sent one. The words that the search
// cannot see enter through an estimate of their likelihood, as in soft-output GRAND and in
// "Soft-Output from Covered Space Decoding of Product Codes".
#pragma once

#include "decoders/components/chase.h"

namespace gr::bmpgmdd {

// Finds w. It works a stage at a time on a list of components, since one alone is a long chain of
// latencies.
class Confidences {
public:
    explicit Confidences(size_t most_components);

    // Keeps the likelihoods that a search found. `untested` is as Chase gives it.
    void note(const simd::Search& search, const uint32_t* untested);

    // Works out w for each component that `note` has seen since the last call, and stores it in the
    // side as cell::pivot(w), the form in which the crossing components read it.
    void set_pivots(Side& side);

private:
    static constexpr int kMaxConfidence = 15;

    // A word's likelihood is exp(-metric), with its metric the sum of |mu| over its flips.
    struct Likelihoods {
        uint16_t component;
        double best;
        double others;
        double patterns; // of all the patterns of test bits
        double outside;  // of all the single errors outside them
    };

    std::vector<Likelihoods> found_;
    size_t noted_ = 0;
    int test_bits_ = 0;
    std::array<double, kMaxConfidence> odds_above_{};
};

class BmpChase {
public:
    BmpChase(const simd::Kernels& kernels, size_t most_components, int test_bits)
        : chase_(kernels, most_components, test_bits, true), confidences_(most_components) {}

    // Sets the side's pivots, and returns the flips. `settle` is as for Chase::decode.
    template <class Settle> const Places& decode(Side& side, Settle settle) {
        chase_.decode(
            side, [&](const simd::Search& search) { confidences_.note(search, chase_.untested()); },
            settle);
        confidences_.set_pivots(side);
        return chase_.flips();
    }

private:
    Chase chase_;
    Confidences confidences_;
};

} // namespace gr::bmpgmdd
