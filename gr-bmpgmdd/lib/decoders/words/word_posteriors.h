// Posterior LLRs for one word of a component code, by Chase's search with an estimate of the words
// that it does not find, as in soft-output GRAND.
//
// A Chase search lists exactly the codewords that differ from the hard decisions in at most t bits
// outside the test bits. The other codewords are *unseen*, and are modelled as random: each pattern
// of more flips is a codeword with probability 2^(k-n), or twice that if the pattern has the parity
// that the code checks. A posterior compares the likelihoods of all listed and unseen words.
//
// Every likelihood is relative to that of the hard decisions, so a flip multiplies it by exp(-|L|).
#pragma once

#include "codes/bdd/bdd.h"

#include <array>

namespace gr::bmpgmdd {

class WordPosteriors {
public:
    // `bdd` must outlive the object.
    WordPosteriors(const Bch& code, const Bdd& bdd, size_t test_bits);

    // `syndrome` is the syndrome of the hard decisions.
    void write(const float* llrs, Syndrome syndrome, float* posteriors);

private:
    // The likelihood of a set of patterns, by whether their number of flips is even or odd.
    using ByParity = std::array<double, 2>;
    // Those likelihoods for each number of flips outside the test bits, from 0 to t + 1.
    using ByFlips = std::array<ByParity, Bch::kMaxRadius + 2>;

    void choose_test_bits(const float* llrs);
    void add_listed(Syndrome syndrome);
    void start_from_unseen(Syndrome syndrome);

    Bch code_;
    const Bdd& bdd_;
    std::vector<Syndrome> error_syndromes_;
    std::vector<uint16_t> positions_; // all of them, in order
    std::vector<uint16_t> test_bits_;

    // These arrays are indexed by position.
    std::vector<double> flip_likelihood_;
    std::vector<uint8_t> is_tested_;
    std::vector<double> keeping_;  // the likelihood of the codewords that keep the hard decision
    std::vector<double> flipping_; // the likelihood of the codewords that flip it
    // These are the likelihoods of the patterns on the later bits, by their minimum number of
    // flips.
    std::vector<ByFlips> after_;

    // These arrays are indexed by test pattern.
    std::vector<Syndrome> syndromes_;
    std::vector<double> pattern_likelihood_;
    std::vector<uint16_t> errors_;

    // This has a 1 at each position where the current candidate differs from the hard decisions.
    std::vector<uint8_t> flips_;
};

} // namespace gr::bmpgmdd
