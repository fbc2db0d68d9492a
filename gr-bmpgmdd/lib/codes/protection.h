// The CRC and the scrambler of the suffixes :crc16, :crc32 and :scrambled.
// docs/reference/code-formats.md defines them.
#pragma once

#include "codes/code.h"

#include <cstdint>
#include <vector>

namespace gr::bmpgmdd {

// The CRC that follows a frame's data bits. All arrays have one bit per byte. If the code has no
// CRC, nothing is appended and every frame passes.
class FrameCrc {
public:
    explicit FrameCrc(const Code& code) : width_(code.protection().crc_bits) {}

    size_t width() const { return width_; }

    void append(uint8_t* bits, size_t data_bits) const;
    bool passes(const uint8_t* bits, size_t data_bits) const;

private:
    // Returns the register after these bits. The CRC is in its top bits.
    uint32_t remainder(const uint8_t* bits, size_t count) const;

    size_t width_;
};

// Returns the sequence that is XORed with each frame's sent bits. The sequence is empty unless the
// code is scrambled.
std::vector<uint8_t> scrambling_sequence(const Code& code);

// XORs the first `count` bits with the sequence. An empty sequence changes nothing.
void scramble(const std::vector<uint8_t>& sequence, uint8_t* bits, size_t count);

} // namespace gr::bmpgmdd
