// The decoders of a component code by itself, for any number of single words.
#pragma once

#include "codes/bdd/bdd.h"

namespace gr::bmpgmdd {

// Any number of threads may call the decoder concurrently. Words and masks have one bit per byte.
class WordDecoder {
public:
    explicit WordDecoder(const Bch& code) : code_(code), bdd_(Bdd::make(code)) {}

    // Finds the codeword that has e errors outside a word's m erasures, with 2e + m < d. If there
    // is no such codeword, the word is copied and its `ok` is 0. `erasures` may be null.
    void decode(const uint8_t* words, const uint8_t* erasures, size_t count, uint8_t* codewords,
                uint8_t* ok) const;

    // Turns LLRs into posterior LLRs. Throws std::invalid_argument if `test_bits` is out of range.
    void decode_soft(const float* llrs, size_t count, int test_bits, float* posteriors) const;

    const Bch& code() const { return code_; }

private:
    Bch code_;
    std::shared_ptr<const Bdd> bdd_;
};

} // namespace gr::bmpgmdd
