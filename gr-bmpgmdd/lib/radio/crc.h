// The CRC-32 of Ethernet and zlib.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::bmpgmdd::air {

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

} // namespace gr::bmpgmdd::air
