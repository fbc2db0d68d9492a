// Counts the windows of a stream of bits that are words of a BCH code, for all lengths at once.
//
// Let S(i) be the syndrome of the stream's first i bits, with bit j as the coefficient of x^-j. The
// bits from a up to b are a word of the code shortened to length b - a if and only if S(a) = S(b).
// The words are therefore found by recording where each syndrome has occurred.
#pragma once

#include "codes/galois_field.h"

#include <cstddef>

namespace gr::bmpgmdd {

constexpr int kMostCountedErrors = 3;
constexpr int kCountedKinds = 3;

// `bits` has one bit in each byte, and `inverts` complements them. The counts are added to
// counts[(t - 1) * kCountedKinds + kind][length], where `kind` is a Bch::Kind, and `length` is the
// cyclic length, from 0 to the field's order.
void count_codewords(const GaloisField& field, const uint8_t* bits, size_t size, bool inverts,
                     uint32_t* counts);

} // namespace gr::bmpgmdd
