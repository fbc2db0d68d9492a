#include "codes/bdd/bdd.h"

#include <array>
#include <cstring>

namespace gr::bmpgmdd {
namespace {

using Pair = std::array<uint16_t, 2>;

// The locators are S1 * y for the two roots of y^2 + y = S3 / S1^3 + 1. With logarithms, decoding
// is therefore three successive look-ups. Each special case has its own range in the tables, so no
// case needs a branch.
class QuadraticBdd : public Bdd {
public:
    explicit QuadraticBdd(const Bch& code)
        : m_(code.field().m()), order_(code.field().order()), by_s1_(order_ + 1),
          by_s3_(size_t{1} << (code.syndrome_bits() - m_)),
          roots_(2 * parity_offset(), {offset(kFails), offset(kFails)}),
          positions_(offset(kParityBit) + order_, kPoison) {
        fill_logarithms(code.field());
        fill_roots(code);
        for (int position = 0; position < code.cyclic_length(); ++position) {
            const int log = code.cyclic_length() - 1 - position;
            positions_[log] = positions_[log + order_] = position;
        }
        std::fill_n(&positions_[offset(kNothing)], order_, kNoError);
        if (code.kind() == Bch::Kind::kExtended) {
            std::fill_n(&positions_[offset(kParityBit)], order_, code.n() - 1);
        }
    }

    void locate(const Syndrome* syndromes, size_t count, uint16_t* errors) const override {
        const Pair* by_s1 = by_s1_.data();
        const uint16_t* by_s3 = by_s3_.data();
        const Pair* roots = roots_.data();
        const uint32_t* positions = positions_.data();
        const int m = m_;
        const size_t order = order_;
#pragma GCC unroll 2
        for (size_t i = 0; i < count; ++i) {
            const auto& [log, inverse_cube] = by_s1[syndromes[i] & order];
            const Pair& root = roots[size_t{inverse_cube} + by_s3[syndromes[i] >> m]];
            const uint32_t* scaled = positions + log;
            const uint32_t second = scaled[root[1]];
            const uint32_t answer = std::min<uint32_t>(
                scaled[root[0]] | second << 16 | second >> 16, kFailure << 16 | kFailure);
            std::memcpy(errors + 2 * i, &answer, sizeof answer);
        }
    }

private:
    // These number the tables' special ranges, each of which is as long as the field's order.
    // Ranges 0 and 1 are indexed by sums of two logarithms.
    enum RootRange { kNoS3 = 2, kNoS1, kNeither = kNoS1 + kNoS3 };
    enum PositionRange { kFails = 2, kNothing, kParityBit };

    // This entry in `positions_` turns both positions of an answer into kFailure.
    static constexpr uint32_t kPoison = UINT32_MAX;

    uint16_t offset(int range) const { return range * order_; }
    uint16_t parity_offset() const { return offset(kNeither) + 1; }

    void fill_logarithms(const GaloisField& field) {
        by_s1_[0] = {0, offset(kNoS1)};
        by_s3_[0] = offset(kNoS3);
        for (int log = 0; log < order_; ++log) {
            by_s1_[field.power(log)] = {static_cast<uint16_t>(log),
                                        static_cast<uint16_t>(3 * (order_ - log) % order_)};
            by_s3_[field.power(log)] = log;
        }
        for (size_t i = order_ + 1; i < by_s3_.size(); ++i) {
            by_s3_[i] = by_s3_[i & order_] + parity_offset();
        }
    }

    void fill_roots(const Bch& code) {
        const GaloisField& field = code.field();
        const auto set = [&](unsigned ratio, bool odd, Pair roots) {
            Pair* first = &roots_[by_s3_[ratio] + (odd ? parity_offset() : 0)];
            if (ratio == 0) {
                std::fill_n(first, order_, roots);
            } else {
                first[0] = first[order_] = roots;
            }
        };
        for (unsigned y = 2; y <= static_cast<unsigned>(order_); y += 2) {
            set(field.multiply(y, y) ^ y ^ 1, false, {by_s3_[y], by_s3_[y ^ 1]});
        }
        // A ratio of 1 means a single error. If the overall parity is nevertheless even, the parity
        // bit is in error too.
        set(1, false, {0, offset(code.checks_parity() ? kParityBit : kNothing)});
        set(1, true, {0, offset(kNothing)});
        roots_[offset(kNeither)] = {offset(kNothing), offset(kNothing)};
        roots_[offset(kNeither) + parity_offset()] = {offset(kParityBit), offset(kNothing)};
    }

    int m_;
    int order_;
    std::vector<Pair> by_s1_;         // by S1: log(S1) and log(1 / S1^3)
    std::vector<uint16_t> by_s3_;     // by S3 and the parity: log(S3)
    std::vector<Pair> roots_;         // by log(S3 / S1^3): the logarithms of the roots
    std::vector<uint32_t> positions_; // by the logarithm of a locator
};

} // namespace

std::shared_ptr<const Bdd> make_quadratic_bdd(const Bch& code) {
    return std::make_shared<QuadraticBdd>(code);
}

} // namespace gr::bmpgmdd
