#include "identification/word_evidence.h"

#include "codes/require.h"
#include "identification/balance.h"
#include "identification/codeword_counts.h"
#include "simd/matrix.h"

#include <cmath>

namespace gr::bmpgmdd {
namespace {

// The fraction of the words that are assumed to be corrupted by something other than noise. It
// limits the evidence against a word to about 4 nats.
constexpr float kCorruptedFraction = 0.02F;

// Sums over the bits before some position. `odds` means the odds that a bit's hard decision is
// incorrect.
struct ErrorSums {
    double odds[kMostCountedErrors]; // of their first, second and third powers
    double log_of_no_error;
};

// Returns the odds of at most t errors against none, by Newton's identities.
float odds_of_few_errors(const ErrorSums& from, const ErrorSums& to, int t) {
    const auto power_sum = [&](int i) { return static_cast<float>(to.odds[i] - from.odds[i]); };
    const float one = power_sum(0);
    const float two = (one * one - power_sum(1)) / 2;
    const float three = (two * one - one * power_sum(1) + power_sum(2)) / 3;
    return 1 + (t >= 1 ? one : 0) + (t >= 2 ? two : 0) + (t >= 3 ? three : 0);
}

} // namespace

WordEvidence::WordEvidence(const Bch& code) : code_(code), bdd_(Bdd::make(code)) {
    require_range("t", code.t(), 0, kMostCountedErrors);
}

// Advancing the window by one bit multiplies each syndrome by its root, adds the new bit, and
// removes the oldest bit.
std::vector<Syndrome> WordEvidence::syndromes_of(const std::vector<int>& ones,
                                                 size_t windows) const {
    const GaloisField& field = code_.field();
    const size_t length = code_.cyclic_length();
    std::vector<Syndrome> syndromes(windows);
    for (size_t start = 0; start < windows; ++start) {
        syndromes[start] = code_.parity_check() * ((ones[start + code_.n()] - ones[start]) % 2);
    }
    for (int i = 0; i < code_.t(); ++i) {
        std::vector<uint16_t> times_root(field.order() + 1);
        for (unsigned x = 0; x < times_root.size(); ++x) {
            times_root[x] = field.multiply(x, field.power(2 * i + 1));
        }
        const unsigned oldest = field.power((2 * i + 1) * code_.cyclic_length());
        unsigned syndrome = 0;
        for (size_t end = 1; end < length; ++end) {
            syndrome = times_root[syndrome] ^ (ones[end] - ones[end - 1]);
        }
        for (size_t start = 0, leaving = 0; start < windows; ++start) {
            syndrome = times_root[syndrome] ^
                       (leaving ^ (ones[start + length] - ones[start + length - 1]));
            syndromes[start] |= Syndrome{syndrome} << field.m() * i;
            leaving = oldest * (ones[start + 1] - ones[start]);
        }
    }
    return syndromes;
}

void WordEvidence::find(const float* llrs, size_t size, float* evidence) const {
    // The working memory for this many windows fits into the cache.
    constexpr size_t kWindows = 8192;
    const size_t n = code_.n();
    std::fill_n(evidence, size, 0.0F);
    for (size_t first = 0; first + n <= size; first += kWindows) {
        find_in_piece(llrs + first, std::min(size - first, kWindows + n - 1), evidence + first);
    }
}

void WordEvidence::find_in_piece(const float* llrs, size_t size, float* evidence) const {
    const size_t n = code_.n();
    std::vector<int> ones(size + 1);
    std::vector<float> odds(size);
    std::vector<ErrorSums> sums(size + 1);
    for (size_t i = 0; i < size; ++i) {
        const float wrong = odds[i] = std::exp(-std::abs(llrs[i]));
        ones[i + 1] = ones[i] + (llrs[i] > 0 ? 1 : 0);
        sums[i + 1] = {{sums[i].odds[0] + wrong, sums[i].odds[1] + wrong * wrong,
                        sums[i].odds[2] + wrong * wrong * wrong},
                       sums[i].log_of_no_error - std::log(1 + wrong)};
    }
    const size_t windows = size - n + 1;
    const size_t slots = error_slots(code_.t());
    std::vector<uint16_t> errors(simd::padded(windows) * slots);
    bdd_->locate(syndromes_of(ones, windows).data(), windows, errors.data());

    const float cosets = std::ldexp(1.0F, code_.n() - code_.k());
    for (size_t start = 0; start < windows; ++start) {
        const ErrorSums& from = sums[start];
        const ErrorSums& to = sums[start + n];
        float of_bdd = errors[start * slots] == kFailure ? 0 : cosets;
        for (int slot = 0; slot < code_.t(); ++slot) {
            const uint16_t position = errors[start * slots + slot];
            of_bdd *= position < kNoError ? odds[start + position] : 1;
        }
        const float no_error =
            std::exp(static_cast<float>(to.log_of_no_error - from.log_of_no_error));
        const float ratio = 1 + no_error * (of_bdd - odds_of_few_errors(from, to, code_.t()));
        const float found = std::log(kCorruptedFraction + (1 - kCorruptedFraction) * ratio);
        const bool can_support = !is_unbalanced(ones[start + n] - ones[start], code_.n());
        evidence[start] = can_support ? found : std::min(found, 0.0F);
    }
}

} // namespace gr::bmpgmdd
