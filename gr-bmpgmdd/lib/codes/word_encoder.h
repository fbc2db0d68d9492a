#pragma once

#include "codes/bch.h"
#include "codes/column_map.h"

namespace gr::bmpgmdd {

// Single words are processed in batches of this size, which fills the widest vector.
constexpr size_t kWordsInBatch = simd::kBlock;

// Encodes several words of a component code at once. Bits are stored one in each byte. One object
// serves one thread.
class WordEncoder {
public:
    WordEncoder(const Bch& code, size_t most_words);

    // Turns k bits into a codeword of n bits, for each of `count` words. The matrix that is
    // returned has the same codewords in its rows, until the next call.
    const simd::Matrix& encode(const uint8_t* info, size_t count, uint8_t* words);

private:
    const simd::CodeKernels& kernels_;
    size_t k_;
    simd::Matrix by_word_;
    simd::Matrix by_position_;
    ColumnMap parity_;
};

// Encodes any number of words, a batch at a time.
void encode_words(const Bch& code, const uint8_t* info, size_t count, uint8_t* words);

} // namespace gr::bmpgmdd
