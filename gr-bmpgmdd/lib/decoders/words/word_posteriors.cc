#include "decoders/words/word_posteriors.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::bmpgmdd {
namespace {

// Magnitudes are limited to this LLR in the likelihoods, so that the likelihoods of the nearest
// codewords do not underflow.
constexpr double kMostMagnitude = 60;

// This limit keeps a posterior finite if no codeword has the opposite value at that position.
constexpr double kLeastLikelihood = 1e-290;

double magnitude_of(float llr) { return std::isnan(llr) ? 0 : std::abs(llr); }

} // namespace

WordPosteriors::WordPosteriors(const Bch& code, const Bdd& bdd, size_t test_bits)
    : code_(code), bdd_(bdd), error_syndromes_(code.error_syndromes()), positions_(code.n()),
      test_bits_(test_bits), flip_likelihood_(code.n()), is_tested_(code.n()), keeping_(code.n()),
      flipping_(code.n()), after_(code.n()), syndromes_(size_t{1} << test_bits),
      pattern_likelihood_(syndromes_.size()), errors_(syndromes_.size() * error_slots(code.t())),
      flips_(code.n()) {
    std::iota(positions_.begin(), positions_.end(), 0);
}

void WordPosteriors::write(const float* llrs, Syndrome syndrome, float* posteriors) {
    const size_t n = code_.n();
    for (size_t i = 0; i < n; ++i) {
        flip_likelihood_[i] = std::exp(-std::min(magnitude_of(llrs[i]), kMostMagnitude));
    }
    choose_test_bits(llrs);
    start_from_unseen(syndrome);
    add_listed(syndrome);
    for (size_t i = 0; i < n; ++i) {
        const double for_keeping = std::log(std::max(keeping_[i], kLeastLikelihood)) -
                                   std::log(std::max(flipping_[i], kLeastLikelihood));
        const double excess = std::max(0.0, magnitude_of(llrs[i]) - kMostMagnitude);
        const double total = for_keeping + (for_keeping > 0 ? excess : 0);
        posteriors[i] = static_cast<float>(llrs[i] > 0 ? total : -total);
    }
}

void WordPosteriors::choose_test_bits(const float* llrs) {
    const auto is_weaker = [=](uint16_t a, uint16_t b) {
        return std::pair(magnitude_of(llrs[a]), a) < std::pair(magnitude_of(llrs[b]), b);
    };
    std::partial_sort_copy(positions_.begin(), positions_.end(), test_bits_.begin(),
                           test_bits_.end(), is_weaker);
    std::fill(is_tested_.begin(), is_tested_.end(), 0);
    for (const uint16_t position : test_bits_) {
        is_tested_[position] = 1;
    }
}

// A result that corrects a test bit is dropped, since another pattern finds the same word.
void WordPosteriors::add_listed(Syndrome syndrome) {
    syndromes_[0] = syndrome;
    pattern_likelihood_[0] = 1;
    size_t patterns = 1;
    for (const uint16_t position : test_bits_) {
        for (size_t i = 0; i < patterns; ++i) {
            syndromes_[patterns + i] = syndromes_[i] ^ error_syndromes_[position];
            pattern_likelihood_[patterns + i] = pattern_likelihood_[i] * flip_likelihood_[position];
        }
        patterns *= 2;
    }
    bdd_.locate(syndromes_.data(), patterns, errors_.data());

    const size_t slots = error_slots(code_.t());
    for (size_t pattern = 0; pattern < patterns; ++pattern) {
        const uint16_t* const errors = &errors_[pattern * slots];
        const uint16_t* const end = std::find(errors, errors + slots, kNoError);
        if (*errors == kFailure ||
            std::any_of(errors, end, [&](uint16_t position) { return is_tested_[position]; })) {
            continue;
        }
        std::fill(flips_.begin(), flips_.end(), 0);
        for (size_t rank = 0; rank < test_bits_.size(); ++rank) {
            flips_[test_bits_[rank]] = pattern >> rank & 1;
        }
        double likelihood = pattern_likelihood_[pattern];
        std::for_each(errors, end, [&](uint16_t position) {
            flips_[position] = 1;
            likelihood *= flip_likelihood_[position];
        });
        for (size_t i = 0; i < flips_.size(); ++i) {
            flipping_[i] += likelihood * flips_[i];
            keeping_[i] += likelihood * (1 - flips_[i]);
        }
    }
}

// This is the forward-backward algorithm. Its state consists of the parity of the flips so far and
// the number of flips outside the test bits, which saturates at t + 1.
void WordPosteriors::start_from_unseen(Syndrome syndrome) {
    const int n = code_.n();
    const int needed = code_.t() + 1;
    ByFlips later{};
    later[0][0] = 1;
    for (int i = n - 1; i >= 0; --i) {
        after_[i] = later;
        const int step = 1 - is_tested_[i];
        for (int flips = 0; flips <= needed; ++flips) {
            const ByParity& rest = after_[i][std::max(0, flips - step)];
            later[flips][0] += flip_likelihood_[i] * rest[1];
            later[flips][1] += flip_likelihood_[i] * rest[0];
        }
    }

    // `shares` is the fraction of all flip patterns that give a codeword, by the pattern's parity.
    const double share = std::exp2(code_.k() - n);
    ByParity shares{share, share};
    if (code_.checks_parity()) {
        shares = (syndrome & code_.parity_check()) == 0 ? ByParity{2 * share, 0}
                                                        : ByParity{0, 2 * share};
    }
    // `earlier` holds those fractions by the parity of the later bits, weighted by the likelihood
    // of the earlier bits.
    ByFlips earlier{};
    earlier[0] = shares;
    for (int i = 0; i < n; ++i) {
        const ByFlips before = earlier;
        const int step = 1 - is_tested_[i];
        double keeping = 0;
        double flipping = 0;
        for (int flips = 0; flips <= needed; ++flips) {
            const int with_flip = std::min(needed, flips + step);
            for (int parity = 0; parity < 2; ++parity) {
                const double flipped = flip_likelihood_[i] * before[flips][1 - parity];
                keeping += before[flips][parity] * after_[i][needed - flips][parity];
                flipping += flipped * after_[i][needed - with_flip][parity];
                earlier[with_flip][parity] += flipped;
            }
        }
        keeping_[i] = keeping;
        flipping_[i] = flipping;
    }
}

} // namespace gr::bmpgmdd
