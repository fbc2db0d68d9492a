#include "decoders/words/word_decoder.h"

#include "codes/require.h"
#include "codes/word_encoder.h"
#include "codes/word_syndromes.h"
#include "decoders/kernels.h"
#include "decoders/words/word_posteriors.h"

#include <array>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

// A batch of words, with one word in each row.
class WordBatch {
public:
    WordBatch(const DecoderKernels& kernels, const Bch& code)
        : rows(kWordsInBatch, code.n(), cell::kPadding), kernels_(kernels),
          by_position_(code.n(), kWordsInBatch), syndromes_(code, kWordsInBatch) {}

    const Syndrome* syndromes() {
        kernels_.transpose(rows, by_position_);
        return syndromes_.of(kernels_, by_position_);
    }

    const Syndrome* syndromes_of(const uint8_t* words, size_t count) {
        kernels_.copy_bits(words, rows.columns(), count, rows.columns(), rows[0], rows.stride());
        return syndromes();
    }

    simd::Matrix rows;

private:
    const DecoderKernels& kernels_;
    simd::Matrix by_position_;
    WordSyndromes syndromes_;
};

// BDD's answers for a batch of words.
class Answers {
public:
    explicit Answers(const Bch& code) : slots_(error_slots(code.t())) {}

    void locate(const Bdd& bdd, const Syndrome* syndromes, size_t count) {
        bdd.locate(syndromes, count, errors_.data());
    }

    bool has_failed(size_t word) const { return errors_[word * slots_] == kFailure; }

    template <class Body> void for_errors(size_t word, Body body) const {
        for (size_t at = word * slots_; at < (word + 1) * slots_ && errors_[at] < kNoError; ++at) {
            body(errors_[at]);
        }
    }

private:
    size_t slots_;
    std::array<uint16_t, kWordsInBatch * Bch::kMaxRadius> errors_{};
};

// Returns whether BDD has found a codeword with e errors outside the m erasures, where 2e + m < d.
bool is_within_reach(const Bch& code, const Answers& answers, size_t word, const uint8_t* erased) {
    int cost = std::accumulate(erased, erased + code.n(), 0);
    answers.for_errors(word, [&](uint16_t position) { cost += erased[position] != 0 ? 0 : 2; });
    return !answers.has_failed(word) && cost < code.d();
}

} // namespace

// A word with erasures is decoded twice: as it is, and with all its erased bits flipped. In one of
// the two versions, at most half of the erased bits are incorrect. That version lies within t of
// any codeword with 2e + m < d, and there is at most one such codeword.
void WordDecoder::decode(const uint8_t* words, const uint8_t* erasures, size_t count,
                         uint8_t* codewords, uint8_t* ok) const {
    const DecoderKernels kernels;
    const size_t n = code_.n();
    WordBatch batch(kernels, code_);
    Answers as_given(code_);
    Answers flipped(code_);
    std::array<Syndrome, kWordsInBatch> syndromes{};
    for (size_t first = 0; first < count; first += kWordsInBatch) {
        const size_t size = std::min(kWordsInBatch, count - first);
        std::copy_n(batch.syndromes_of(words + first * n, size), size, syndromes.begin());
        std::copy_n(words + first * n, size * n, codewords + first * n);
        as_given.locate(*bdd_, syndromes.data(), size);
        if (erasures != nullptr) {
            std::transform(syndromes.begin(), syndromes.end(),
                           batch.syndromes_of(erasures + first * n, size), syndromes.begin(),
                           std::bit_xor<>());
            flipped.locate(*bdd_, syndromes.data(), size);
        }
        for (size_t i = 0; i < size; ++i) {
            uint8_t* const word = codewords + (first + i) * n;
            const uint8_t* const erased =
                erasures != nullptr ? erasures + (first + i) * n : nullptr;
            const auto correct = [=](uint16_t position) { word[position] ^= 1; };
            bool is_found = erased != nullptr ? is_within_reach(code_, as_given, i, erased)
                                              : !as_given.has_failed(i);
            if (is_found) {
                as_given.for_errors(i, correct);
            } else if (erased != nullptr && is_within_reach(code_, flipped, i, erased)) {
                std::transform(word, word + n, erased, word, std::bit_xor<>());
                flipped.for_errors(i, correct);
                is_found = true;
            }
            ok[first + i] = is_found ? 1 : 0;
        }
    }
}

void WordDecoder::decode_soft(const float* llrs, size_t count, int test_bits,
                              float* posteriors) const {
    require_range("test_bits", test_bits, 1, simd::kMaxTestBits);
    const DecoderKernels kernels;
    const size_t n = code_.n();
    WordBatch batch(kernels, code_);
    WordPosteriors word_posteriors(code_, *bdd_, std::min<size_t>(test_bits, n));
    for (size_t first = 0; first < count; first += kWordsInBatch) {
        const size_t size = std::min(kWordsInBatch, count - first);
        kernels.floats.quantise(llrs + first * n, {}, nullptr,
                                {batch.rows[0], size, n, batch.rows.stride()});
        const Syndrome* const syndromes = batch.syndromes();
        for (size_t i = 0; i < size; ++i) {
            word_posteriors.write(llrs + (first + i) * n, syndromes[i],
                                  posteriors + (first + i) * n);
        }
    }
}

} // namespace gr::bmpgmdd
