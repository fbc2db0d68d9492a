// Bounded distance decoding for a whole strip at once, by tables that a byte indexes. It serves
// t = 1 and 2 in fields of up to 256 elements.
#pragma once

#include "simd/lists.h"

#include <array>

namespace gr::bmpgmdd::simd {

// A byte shuffle reads 16 entries. A look-up takes the XOR of every run of 16 up to that of its
// index, in each half of the table, so each run is stored as its difference from the one before.
class ByteTable {
public:
    static constexpr size_t kRun = 16;
    static constexpr size_t kHalf = 128;

    ByteTable() = default;
    explicit ByteTable(const std::array<uint8_t, 2 * kHalf>& entries) : differences_(entries) {
        for (size_t i = 0; i < entries.size(); ++i) {
            differences_[i] ^= i % kHalf < kRun ? 0 : entries[i - kRun];
        }
    }

    const uint8_t* run(size_t index) const { return &differences_[index * kRun]; }

private:
    alignas(kRun) std::array<uint8_t, 2 * kHalf> differences_{};
};

// In the field of 256, logarithms take a third of the work by way of the subfield of 16. An element
// is written a alpha + b, with a and b in the subfield, as the nibbles of a byte. It equals
// b (1 + alpha a / b), and each of those factors has one of 16 logarithms.
struct SubfieldLogs {
    using Table = std::array<uint8_t, ByteTable::kRun>;
    static constexpr int kOrder = 15;
    static constexpr uint8_t kOfZero = 0xC0; // stays negative in a sum

    alignas(ByteTable::kRun) Table from_polynomial_basis[2]; // by each nibble
    Table log_of_a;                                          // modulo kOrder
    Table log_of_inverse_b;
    Table log_by_quotient; // of the second factor, in the whole field
    Table position_by_b;
    Table position_by_a; // where b is zero
};

// The locator of the error at position p is alpha^(cyclic_length - 1 - p). So positions serve as
// logarithms, which count downwards modulo the field's order.
//
// For t = 2 the locators are S1 * y, for the two roots of y^2 + y = S3 / S1^3 + 1. The *ratio*
// stands for S3 / S1^3: it is position(S3) - 3 position(S1), or the order if S3 is zero.
struct StripBdd {
    static constexpr uint8_t kNoRoot = 255;

    ByteTable syndromes_by_position[2]; // S1 and S3, as `subfield` writes them if m is 8
    ByteTable position_by_locator;      // for a smaller m
    SubfieldLogs subfield;
    ByteTable root_logs_by_ratio[2];

    int m;
    int length;
    int cyclic_length;
    bool has_parity_bit; // it is the last error where the other syndromes show t - 1
    int single_ratio;    // that of one error
};

// Positions that are known to be zero, so that to correct one is to fail.
struct KnownPositions {
    uint16_t first = 0;
    uint16_t count = 0;
};

} // namespace gr::bmpgmdd::simd
