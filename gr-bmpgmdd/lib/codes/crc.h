// The CRC-32 of Ethernet and zlib, and the pseudo-random bit sequence (PRBS) of its register.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::bmpgmdd {

constexpr uint32_t crc_step(uint32_t state) { return state >> 1 ^ (state & 1) * 0xEDB88320; }

inline uint32_t crc32(const uint8_t* bytes, size_t count) {
    static constexpr auto kTable = [] {
        std::array<uint32_t, 256> table{};
        for (uint32_t byte = 0; byte < table.size(); ++byte) {
            table[byte] = byte;
            for (int bit = 0; bit < 8; ++bit) {
                table[byte] = crc_step(table[byte]);
            }
        }
        return table;
    }();
    uint32_t crc = ~uint32_t{0};
    for (size_t i = 0; i < count; ++i) {
        crc = crc >> 8 ^ kTable[(crc ^ bytes[i]) & 0xFF];
    }
    return ~crc;
}

// Returns bits of the PRBS, which is the low bit of the CRC register after a start from all ones.
// The sync words, the scrambler, the pilots and the test pattern are segments of this sequence.
// With a sparser polynomial, the sequence would contain near copies of the sync word.
inline std::vector<uint8_t> prbs(size_t first, size_t count) {
    std::vector<uint8_t> bits(first + count);
    uint32_t state = ~uint32_t{0};
    for (uint8_t& bit : bits) {
        bit = state & 1;
        state = crc_step(state);
    }
    return {bits.data() + first, bits.data() + first + count};
}

} // namespace gr::bmpgmdd
