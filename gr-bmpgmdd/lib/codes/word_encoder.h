#pragma once

#include "codes/bch.h"
#include "simd/matrix.h"

namespace gr::bmpgmdd {

// Single words are processed in batches of this size, which fills the widest vector.
constexpr size_t kWordsInBatch = simd::kBlock;

// Turns k bits into a codeword of n, for each of so many words. Both are a bit a byte.
void encode_words(const Bch& code, const uint8_t* info, size_t count, uint8_t* words);

} // namespace gr::bmpgmdd
