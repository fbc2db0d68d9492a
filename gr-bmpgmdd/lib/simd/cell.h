// The byte that holds one bit of a frame while it is decoded.
//
//   bit 7     set while the decision agrees with the channel
//   bits 6-1  |L| in steps of 1/4 (complemented while bit 7 is clear)
//   bit 0     the decision
//
// Complementing the byte flips the decision. `cell | 1` is 128 + |L| or 128 - |L| in eighths of an
// LLR, so the reliability |w * decision + L| is its distance from 128 - w. That byte is called the
// pivot, and is how a weight is stored. Levels are odd and weights even, so no reliability is zero.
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
// The cell with the decision in bit 0 of `bit`.
constexpr uint8_t decided(uint8_t cell, uint8_t bit) {
    return static_cast<uint8_t>(((cell ^ bit) & 1) != 0 ? ~cell : cell);
}
// |L|, negative if the decision differs from the channel's.
constexpr int agreement(uint8_t cell) { return (cell | 1) - pivot(0); }
inline int reliability(uint8_t cell, uint8_t pivot) { return std::abs((cell | 1) - pivot); }

// One bit of a frame, seen from the rows or from the columns.
struct Place {
    uint16_t component;
    uint16_t position;
};

} // namespace gr::bmpgmdd::cell
