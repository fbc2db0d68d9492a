#pragma once

#include "codes/bch.h"
#include "codes/column_map.h"

namespace gr::bmpgmdd {

// Single words are processed in batches of this size, which fills the widest vector.
constexpr size_t kWordsInBatch = simd::kBlock;

// Encodes several words of a component code in parallel, with one bit per byte. An object must not
// be shared between threads.
class WordEncoder {
public:
    WordEncoder(const Bch& code, size_t most_words);

    // Encodes each of `count` words from k bits to n bits. The returned matrix has the same
    // codewords in its rows, and is valid until the next call.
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
