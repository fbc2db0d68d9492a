// BMP-Chase's confidence w: the log-odds that the best word of a Chase search is the sent one.
//
// The words that the search cannot see enter through an estimate of their mass, as in soft-output
// GRAND and in "Soft-Output from Covered Space Decoding of Product Codes".
#pragma once

#include "decoders/chase.h"

namespace gr::bmpgmdd {

// It works a stage at a time on a list of components, since one alone is a long chain of latencies.
class Confidences {
public:
    explicit Confidences(size_t most_components);

    // Notes what the last search found, for the component at that index of the list.
    void note(const Chase& chase, size_t index);

    // Gives each listed component the pivot of its w.
    void set_pivots(Side& side, const Components& components, int test_bits);

private:
    static constexpr int kMaxConfidence = 15;

    // A word's mass is exp(-cost), with its cost the sum of |mu| over its flips.
    struct Masses {
        double best;
        double others;
        double patterns; // of all the patterns of test bits
        double outside;  // of all the single errors outside them
    };

    double mass(uint32_t cost) const { return masses_[std::min<size_t>(cost, masses_.size() - 1)]; }

    std::vector<Masses> found_;
    std::array<double, 1024> masses_{}; // by cost; nothing dearer has any
    std::array<double, kMaxConfidence> odds_above_{};
};

} // namespace gr::bmpgmdd
