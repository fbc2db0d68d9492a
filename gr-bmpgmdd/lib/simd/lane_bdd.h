// Bounded distance decoding with a component in each byte lane. It serves t = 1 and 2 in fields of
// up to 256 elements.
//
// The syndromes are scaled so that the locator of position p is beta^p, with beta = 1 / alpha. A
// locator's logarithm to the base beta is then its position. For t = 1 the locator is S1. For
// t = 2 the locators are S1 * y, for the two roots of y^2 + y = S3 / S1^3 + 1.
#pragma once

#include "simd/tables.h"

namespace gr::bmpgmdd::simd {

// A table of 256 bytes takes 16 shuffles. So the field of 256 is worked through its subfield of 16,
// in tables that take one. An element is written low + high * beta, where both are in the subfield
// and are the nibbles of a byte. beta^17 generates the subfield.
struct Subfield {
    static constexpr int kOrder = 15;
    static constexpr int kStep = 17;
    static constexpr uint8_t kLogOfZero = 0xD0; // stays negative in a sum

    // An element equals low * (1 + beta * high / low), and each factor has one of 16 logarithms.
    // The first two tables are modulo kOrder.
    ShortTable log_of_high;
    ShortTable log_of_inverse_low;
    ShortTable log_of_first_factor;
    ShortTable log_of_second_factor; // by the logarithm of high / low
    ShortTable log_where_low_is_zero;

    // beta^(17 q + s), with s from -1 to 15, has the nibbles of beta^s times beta^(17 q). For each
    // nibble, these have its logarithm by s, and the nibble by its logarithm. Both logarithms count
    // from that at s = -1, for which a shuffle returns zero.
    ShortTable nibble_logs[2];
    ShortTable nibbles[2];

    // The even root is the sum of a term for each nibble of S3 / S1^3. It is odd if there is none.
    ShortTable root_terms[2];
};

struct LaneBdd {
    // The logarithm of zero. As a position it means no error, unless the code is 256 long.
    static constexpr uint8_t kZero = 255;

    // What it means that a word has one error fewer than t among its first `cyclic_length` bits,
    // given that its parity suits t errors.
    enum class FewerErrors { kAreAll, kLeaveParityBit, kAreImpossible };

    LinearMap from_syndrome[2][2]; // S1 and S3, by each of the two lowest bytes
    Subfield subfield;

    // In place of `subfield`, for smaller fields and for processors with larger shuffles.
    ByteTable by_position[2]; // S1 and S3
    ByteTable logs;
    // By log(S3 / S1^3), or by the field's order if S3 is zero. The first is kZero if there is no
    // root.
    ByteTable root_logs[2];

    ByteTable syndromes_by_position; // S1 as it is in a syndrome

    int t;
    int m;
    int length;
    int cyclic_length;
    FewerErrors fewer_errors;
};

// Positions that are known to be zero, so that to correct one is to fail.
struct KnownPositions {
    uint16_t first = 0;
    uint16_t count = 0;
};

} // namespace gr::bmpgmdd::simd
