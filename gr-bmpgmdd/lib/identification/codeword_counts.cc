#include "identification/codeword_counts.h"

#include "codes/bch.h"
#include "identification/balance.h"

#include <array>
#include <utility>

namespace gr::bmpgmdd {
namespace {

// A run of zeros leaves the syndrome unchanged. Without this limit, each bit of the run would cost
// a step at every end position.
constexpr int kMostWindowsPerEnd = 12;

// The state of the stream up to some position.
struct Prefix {
    uint32_t syndrome; // S1, S3 and S5
    int32_t ones;
    int32_t previous; // the latest earlier position with the same S1
};

} // namespace

void count_codewords(const GaloisField& field, const uint8_t* bits, size_t size, bool inverts,
                     uint32_t* counts) {
    constexpr int kRing = 2 * Bch::kMaxLength;
    const int m = field.m();
    const int order = field.order();
    std::vector<uint32_t> terms(order);
    for (int j = 0; j < order; ++j) {
        terms[j] = field.power(-j) | field.power(-3 * j) << m | field.power(-5 * j) << 2 * m;
    }
    std::vector<int32_t> last_seen(order + 1, -kRing);
    std::vector<int32_t> last_end(size_t{kMostCountedErrors} * kCountedKinds * (order + 1), -kRing);
    std::array<Prefix, kRing> prefixes{};
    Prefix now{};
    for (int end = 0, phase = 0; end < static_cast<int>(size); ++end) {
        const int bit = bits[end] ^ static_cast<int>(inverts);
        prefixes[end & (kRing - 1)] = now;
        // A word is longer than m bits, so a position becomes a possible start only after that many
        // bits.
        if (const int start = end - m - 1; start >= 0) {
            Prefix& prefix = prefixes[start & (kRing - 1)];
            prefix.previous = std::exchange(last_seen[prefix.syndrome & order], start);
        }
        int start = last_seen[now.syndrome & order];
        for (int left = kMostWindowsPerEnd; end - start <= order && left > 0; --left) {
            const Prefix& before = prefixes[start & (kRing - 1)];
            const int ones = now.ones - before.ones;
            const uint32_t syndrome = now.syndrome ^ before.syndrome;
            const int t = syndrome == 0 ? 3 : (syndrome >> m & order) == 0 ? 2 : 1;
            const int length = end - start;
            for (int errors = 1; errors <= t && !is_unbalanced(ones, length); ++errors) {
                // A codeword between zeros remains a codeword when it is shifted. One chance match
                // would then be counted many times, so codes with t > 1 count such a cluster only
                // once.
                const auto add = [&](Bch::Kind kind, int holds) {
                    const int row = (errors - 1) * kCountedKinds + static_cast<int>(kind);
                    const int at = row * (order + 1) + length;
                    const bool is_new =
                        errors == 1 ||
                        (holds % 2 != 0 && end - std::exchange(last_end[at], end) > length / 2);
                    counts[at] += holds & static_cast<int>(is_new);
                };
                add(Bch::Kind::kPlain, 1);
                add(Bch::Kind::kExtended, ~(ones + bit));
                add(Bch::Kind::kEvenWeight, ~ones);
            }
            start = before.previous;
        }
        now.syndrome ^= terms[phase] * bit;
        now.ones += bit;
        phase = phase + 1 == order ? 0 : phase + 1;
    }
}

} // namespace gr::bmpgmdd
