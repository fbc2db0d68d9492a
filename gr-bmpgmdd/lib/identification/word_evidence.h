// The evidence that a word of a component code starts at each position of a stream of LLRs.
//
// It is the log-likelihood ratio, in nats, of a codeword against random bits. With r parity bits,
// that ratio is 2^r times the probability that the window is a codeword. BDD finds the one codeword
// within t errors, if there is one. The other codewords are taken to be random, so together they
// add the probability of more than t errors. The ratio of random bits then has a mean of 1, however
// the LLRs are scaled, and so exceeds e^x at most once in e^x times.
#pragma once

#include "codes/bdd/bdd.h"

namespace gr::bmpgmdd {

// Any number of threads may call it at once.
class WordEvidence {
public:
    // Throws std::invalid_argument if the code corrects more than three errors.
    explicit WordEvidence(const Bch& code);

    // Writes a value for each LLR. A window that runs past the end gets 0.
    void find(const float* llrs, size_t size, float* evidence) const;

private:
    // Writes a value for each whole window, of which there must be at least one.
    void find_in_piece(const float* llrs, size_t size, float* evidence) const;

    // Returns the syndrome of each window.
    std::vector<Syndrome> syndromes_of(const std::vector<int>& ones, size_t windows) const;

    Bch code_;
    std::shared_ptr<const Bdd> bdd_;
};

} // namespace gr::bmpgmdd
