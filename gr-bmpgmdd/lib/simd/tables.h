// Functions of a byte, stored in the forms that vector instructions need.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd::simd {

// A byte shuffle looks up a *run* of 16 entries.
constexpr size_t kRun = 16;
struct alignas(kRun) ShortTable : std::array<uint8_t, kRun> {};
struct alignas(4 * kRun) ByteTable : std::array<uint8_t, 256> {};

// A map of a byte's bits that is linear over GF(2).
struct LinearMap {
    // Adds `image` to the image of a bit.
    void add(int bit, uint8_t image) {
        for (size_t nibble = 0; nibble < kRun; ++nibble) {
            by_nibble[bit / 4][nibble] ^= (nibble >> bit % 4 & 1) * image;
        }
        for (int row = 0; row < 8; ++row) {
            matrix ^= uint64_t{image >> row & 1U} << (8 * (7 - row) + bit);
        }
    }

    ShortTable by_nibble[2] = {};
    uint64_t matrix = 0; // in the format of GFNI
};

} // namespace gr::bmpgmdd::simd
