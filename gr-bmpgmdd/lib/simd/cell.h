// A *cell* is the byte that holds one bit of a frame during decoding. L is the channel's LLR.
//
//   bit 7     set while the decision agrees with the channel
//   bits 6-1  |L| in steps of 1/4 (complemented while bit 7 is clear)
//   bit 0     the decision
//
// Complementing the byte flips the decision. Magnitudes have two units: a *step* is 1/4 of an LLR,
// and a *level* or a weight w counts eighths. `cell | 1` is 128 + |L| or 128 - |L| in eighths, so
// the reliability |w * decision + L| is the distance of `cell | 1` from 128 - w. The byte 128 - w
// is called the *pivot*, and weights are stored in this form. Levels are odd and weights are even,
// so no reliability is zero.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace gr::bmpgmdd::cell {

constexpr int kUnitsPerLlr = 8;
constexpr int kStepsPerLlr = 4;
constexpr int kMaxLevel = 127;
constexpr int kMaxWeight = 128;

constexpr uint8_t kCertainZero = 0xFE;

// With a pivot of 0, padding ranks after every real bit.
constexpr uint8_t kPadding = kCertainZero;

constexpr uint8_t pivot(int weight) { return static_cast<uint8_t>(128 - weight); }
constexpr int decision(uint8_t cell) { return cell & 1; }
constexpr bool is_corrected(uint8_t cell) { return cell < 0x80; }
// Returns the cell with its decision set to bit 0 of `bit`.
constexpr uint8_t decided(uint8_t cell, uint8_t bit) {
    return static_cast<uint8_t>(((cell ^ bit) & 1) != 0 ? ~cell : cell);
}
// Returns |L| in eighths, negated if the decision differs from the channel's.
constexpr int agreement(uint8_t cell) { return (cell | 1) - pivot(0); }
inline int reliability(uint8_t cell, uint8_t pivot) { return std::abs((cell | 1) - pivot); }

// One bit of a frame, seen from the rows or from the columns.
struct Place {
    uint16_t component;
    uint16_t position;
};

} // namespace gr::bmpgmdd::cell
