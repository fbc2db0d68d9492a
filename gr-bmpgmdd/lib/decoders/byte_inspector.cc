#include "decoders/byte_inspector.h"

#include <numeric>

namespace gr::bmpgmdd {

const char* ByteInspector::inspect(const int8_t* bytes, size_t count) {
    count = std::min({count, left_, size_t{1} << 14});
    if (count == 0) {
        return nullptr;
    }
    std::for_each(bytes, bytes + count, [&](int8_t byte) { ++counts_[byte + 128]; });
    const char* found = advice();
    left_ = found != nullptr ? 0 : left_ - count;
    return found;
}

const char* ByteInspector::advice() const {
    const size_t all = between(-128, 127);
    if (expected_ == Decisions::kHard) {
        // A correlator sets bit 1 as its flag.
        return between(0, 3) < all
                   ? "hard_input expects one bit per byte, but the input bytes have larger values; "
                     "unpack them if they are packed bits, or set int8_input instead if they are "
                     "soft values"
                   : nullptr;
    }
    if (between(0, 1) == all && between(1, 1) > 0) {
        return "the input bytes are all 0 or 1, and int8_input treats 0 as an erasure; if they are "
               "hard decisions, set hard_input instead";
    }
    return look_unsigned()
               ? "the input looks like unsigned soft values centred on 128, but int8_input expects "
                 "signed bytes; to convert such values, XOR each byte with 0x80"
               : nullptr;
}

// The histogram of soft values is smooth in the middle of their range, and has peaks at the ends,
// where they are clipped. If unsigned bytes are read as signed, their ends are at 0 and -1, and
// their middle is at 127 and -128.
bool ByteInspector::look_unsigned() const {
    constexpr size_t kByChance = 16;
    const bool piles_up_at_zero =
        std::min(between(0, 0), between(-1, -1)) > between(-3, -2) + between(1, 2) + kByChance;
    const size_t near_ends = between(96, 126) + between(-126, -96);
    const size_t at_ends = between(127, 127) + between(-128, -127);
    const size_t beside_ends = between(124, 126) + between(-126, -124);
    const bool runs_through_ends = near_ends > 2 * between(-31, 31) + kByChance &&
                                   at_ends <= beside_ends && between(112, 126) > 0;
    return piles_up_at_zero || runs_through_ends;
}

size_t ByteInspector::between(int least, int most) const {
    return std::accumulate(counts_.begin() + least + 128, counts_.begin() + most + 129, size_t{0});
}

} // namespace gr::bmpgmdd
