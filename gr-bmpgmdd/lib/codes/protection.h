// The CRC and the scrambler of the suffixes :crc16, :crc32 and :scrambled. docs/formats.md defines
// them.
#pragma once

#include "codes/code.h"

#include <cstdint>
#include <vector>

namespace gr::bmpgmdd {

// The CRC that follows a frame's data bits. Both are a bit a byte. Without a CRC, it appends
// nothing and every frame passes.
class FrameCrc {
public:
    explicit FrameCrc(const Code& code) : width_(code.protection().crc_bits) {}

    size_t width() const { return width_; }

    void append(uint8_t* bits, size_t data_bits) const;
    bool passes(const uint8_t* bits, size_t data_bits) const;

private:
    // The register after these bits, with the CRC at its top.
    uint32_t remainder(const uint8_t* bits, size_t count) const;

    size_t width_;
};

// What the sent bits of each frame are XORed with. It is empty unless the code is scrambled.
std::vector<uint8_t> scrambling_sequence(const Code& code);

// XORs the first `count` bits with the sequence, unless that is empty.
void scramble(const std::vector<uint8_t>& sequence, uint8_t* bits, size_t count);

} // namespace gr::bmpgmdd
