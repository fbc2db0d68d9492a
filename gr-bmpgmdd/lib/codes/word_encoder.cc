#include "codes/word_encoder.h"

#include <algorithm>

namespace gr::bmpgmdd {

WordEncoder::WordEncoder(const Bch& code, size_t most_words)
    : kernels_(simd::code_kernels()), k_(code.k()), by_word_(most_words, code.n()),
      by_position_(code.n(), most_words),
      parity_(code.parities(), code.n() - code.k(), most_words) {}

const simd::Matrix& WordEncoder::encode(const uint8_t* info, size_t count, uint8_t* words) {
    const size_t n = by_word_.columns();
    kernels_.copy_bits(info, k_, count, k_, by_word_[0], by_word_.stride());
    kernels_.transpose(by_word_, by_position_);
    write_as_rows(parity_.apply(kernels_, by_position_), n - k_, by_word_, k_);
    kernels_.copy_bits(by_word_[0], by_word_.stride(), count, n, words, n);
    return by_word_;
}

void encode_words(const Bch& code, const uint8_t* info, size_t count, uint8_t* words) {
    WordEncoder encoder(code, kWordsInBatch);
    for (size_t first = 0; first < count; first += kWordsInBatch) {
        encoder.encode(info + first * code.k(), std::min(kWordsInBatch, count - first),
                       words + first * code.n());
    }
}

} // namespace gr::bmpgmdd
