// Bounded distance decoding with a component in each byte lane of a vector. It supports t = 1 and 2
// in fields of up to 256 elements.
//
// The syndromes are scaled so that the locator of position p is beta^p, with beta = 1 / alpha. A
// locator's logarithm to the base beta is then its position. For t = 1 the locator is S1. For
// t = 2 the locators are S1 * y, for the two roots of y^2 + y = S3 / S1^3 + 1.
#pragma once

#include "simd/tables.h"

namespace gr::bmpgmdd::simd {

// A look-up in a table of 256 bytes needs 16 shuffles. GF(256) is therefore computed through its
// subfield GF(16), whose tables need one shuffle each. An element is written low + high * beta,
// where low and high are in the subfield and are the nibbles of a byte. beta^17 generates the
// subfield.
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

    // The nibbles of beta^(17 q + s), with s from -1 to 15, are those of beta^s times beta^(17 q).
    // For each of the two nibbles, `nibble_logs` maps s to the nibble's logarithm, and `nibbles`
    // maps a logarithm back to the nibble. The logarithms are relative to their value at s = -1,
    // because a shuffle returns zero for that index.
    ShortTable nibble_logs[2];
    ShortTable nibbles[2];

    // The even root is the sum of one term for each nibble of S3 / S1^3. The sum is odd if there is
    // no root.
    ShortTable root_terms[2];
};

struct LaneBdd {
    // This value stands for the logarithm of zero. As a position it means no error, unless the code
    // has a length of 256.
    static constexpr uint8_t kZero = 255;

    // Suppose that a word's parity is consistent with t errors, but BDD finds only t - 1 errors in
    // its first `cyclic_length` bits. In a plain code, these are all the errors. In an extended
    // code, the parity bit is the remaining error. In an even-weight code, the result is
    // impossible.
    enum class FewerErrors { kAreAll, kLeaveParityBit, kAreImpossible };

    LinearMap from_syndrome[2][2]; // S1 and S3, by each of the two lowest bytes
    Subfield subfield;

    // These tables replace `subfield` for smaller fields, and on processors with larger shuffles.
    ByteTable by_position[2]; // S1 and S3
    ByteTable logs;
    // The index is log(S3 / S1^3), or the field's order if S3 is zero. The entry of the first table
    // is kZero if there is no root.
    ByteTable root_logs[2];

    ByteTable syndromes_by_position; // S1 as it is in a syndrome

    int t;
    int m;
    int length;
    int cyclic_length;
    FewerErrors fewer_errors;
};

// Positions that are known to be zero. A correction in one of them is a decoding failure.
struct KnownPositions {
    uint16_t first = 0;
    uint16_t count = 0;
};

} // namespace gr::bmpgmdd::simd
