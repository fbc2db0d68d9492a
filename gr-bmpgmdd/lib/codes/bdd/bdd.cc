#include "codes/bdd/bdd.h"

#include <array>
#include <cstring>

namespace gr::bmpgmdd {
namespace {

using Pair = std::array<uint16_t, 2>;

// Looks up the error positions in a table of all syndromes. It suits t up to 2 and short syndromes.
class TableBdd : public Bdd {
public:
    explicit TableBdd(const Bch& code)
        : answers_(size_t{1} << code.syndrome_bits(), {kFailure, kFailure}),
          by_lane_(make_lane_bdd(code)) {
        const std::vector<Syndrome> single = code.error_syndromes();
        answers_[0] = {kNoError, kNoError};
        for (uint16_t a = 0; code.t() > 0 && a < code.n(); ++a) {
            answers_[single[a]] = {a, kNoError};
            for (uint16_t b = 0; code.t() == 2 && b < a; ++b) {
                answers_[single[a] ^ single[b]] = {b, a};
            }
        }
    }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        const Pair* answers = answers_.data();
#pragma GCC unroll 4
        for (size_t i = 0; i < count; ++i) {
            std::memcpy(errors + 2 * i, answers + syndromes[i], sizeof(Pair));
        }
    }

    const simd::LaneBdd* by_lane() const override { return by_lane_ ? &*by_lane_ : nullptr; }

private:
    std::vector<Pair> answers_;
    std::optional<simd::LaneBdd> by_lane_;
};

} // namespace

std::shared_ptr<const Bdd> Bdd::make(const Bch& code) {
    constexpr int kMostTableBits = 17; // 512 KB
    if (code.t() > 2) {
        return code.t() <= 4 ? make_peterson_bdd(code) : make_berlekamp_bdd(code);
    }
    return code.syndrome_bits() > kMostTableBits ? make_quadratic_bdd(code)
                                                 : std::make_shared<TableBdd>(code);
}

} // namespace gr::bmpgmdd
