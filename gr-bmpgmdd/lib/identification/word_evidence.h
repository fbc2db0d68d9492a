// The evidence that a word of a component code starts at each position of a stream of LLRs.
//
// The evidence is the log-likelihood ratio, in nats, of a codeword against random bits. With r
// parity bits, the likelihood ratio is 2^r times the probability that the window is a codeword. BDD
// finds the only codeword within t errors, if it exists. The other codewords are modelled as
// random, so together they add the probability of more than t errors. For random bits, the ratio
// then has a mean of 1 at any scale of the LLRs, so it exceeds e^x with a probability of at most
// e^-x.
#pragma once

#include "codes/bdd/bdd.h"

namespace gr::bmpgmdd {

// Several threads may use one object concurrently.
class WordEvidence {
public:
    // Throws std::invalid_argument if the code corrects more than three errors.
    explicit WordEvidence(const Bch& code);

    // Writes a value for each LLR. A window that runs past the end gets 0.
    void find(const float* llrs, size_t size, float* evidence) const;

private:
    // Writes a value for each complete window. There must be at least one such window.
    void find_in_piece(const float* llrs, size_t size, float* evidence) const;

    // Returns the syndrome of each window.
    std::vector<Syndrome> syndromes_of(const std::vector<int>& ones, size_t windows) const;

    Bch code_;
    std::shared_ptr<const Bdd> bdd_;
};

} // namespace gr::bmpgmdd
