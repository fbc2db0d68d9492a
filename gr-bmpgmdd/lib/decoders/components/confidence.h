// BMP-Chase's confidence w: the log-odds that the best word of a Chase search is the sent one.
//
// The words that the search cannot see enter through an estimate of their mass, as in soft-output
// GRAND and in "Soft-Output from Covered Space Decoding of Product Codes".
#pragma once

#include "decoders/components/chase.h"

namespace gr::bmpgmdd {

// It works a stage at a time on a list of components, since one alone is a long chain of latencies.
class Confidences {
public:
    explicit Confidences(size_t most_components);

    // Notes what a search found, with its spreads.
    void note(const simd::Search& search, const uint32_t* spreads);

    // Gives each component that was noted the pivot of its w, and forgets it.
    void set_pivots(Side& side);

private:
    static constexpr int kMaxConfidence = 15;

    // A word's mass is exp(-cost), with its cost the sum of |mu| over its flips.
    struct Masses {
        uint16_t component;
        double best;
        double others;
        double patterns; // of all the patterns of test bits
        double outside;  // of all the single errors outside them
    };

    std::vector<Masses> found_;
    size_t noted_ = 0;
    int test_bits_ = 0;
    std::array<double, kMaxConfidence> odds_above_{};
};

} // namespace gr::bmpgmdd
