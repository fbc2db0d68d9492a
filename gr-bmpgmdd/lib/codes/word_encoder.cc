#include "codes/word_encoder.h"

#include "codes/column_map.h"

namespace gr::bmpgmdd {

void encode_words(const Bch& code, const uint8_t* info, size_t count, uint8_t* words) {
    const simd::CodeKernels& kernels = simd::code_kernels();
    const size_t n = code.n();
    const size_t k = code.k();
    simd::Matrix by_word(kWordsInBatch, n);
    simd::Matrix by_position(n, kWordsInBatch);
    ColumnMap parity(code.parities(), code.n() - code.k(), kWordsInBatch);
    for (size_t first = 0; first < count; first += kWordsInBatch) {
        const size_t batch = std::min(kWordsInBatch, count - first);
        kernels.copy_bits(info + first * k, k, batch, k, by_word[0], by_word.stride());
        kernels.transpose(by_word, by_position);
        write_as_rows(parity.apply(kernels, by_position), n - k, by_word, k);
        kernels.copy_bits(by_word[0], by_word.stride(), batch, n, words + first * n, n);
    }
}

} // namespace gr::bmpgmdd
