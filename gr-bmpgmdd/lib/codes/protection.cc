#include "codes/protection.h"

#include "codes/crc.h"
#include "simd/kernels.h"

#include <functional>

namespace gr::bmpgmdd {
namespace {

// A register of up to 32 bits, which lies at the top of a word and takes the highest degree first.
// It takes 16 bytes at a time by slicing (Kounavis and Berry): table i has the remainder of a byte
// with i bytes of zeros behind it, so the 16 look-ups do not wait for each other.
class CrcRegister {
public:
    static constexpr size_t kSlices = 16;

    explicit CrcRegister(uint32_t polynomial) : polynomial_(polynomial) {
        for (uint32_t byte = 0; byte < 256; ++byte) {
            uint32_t state = byte << 24;
            for (auto& table : tables_) {
                for (int bit = 0; bit < 8; ++bit) {
                    state = after_bit(state, 0);
                }
                table[byte] = state;
            }
        }
    }

    uint32_t after_bit(uint32_t state, uint8_t bit) const {
        return state << 1 ^ ((state >> 31 ^ bit) & 1) * polynomial_;
    }

    uint32_t after_bytes(uint32_t state, const uint8_t* bytes, size_t count) const {
        for (; count >= kSlices; count -= kSlices, bytes += kSlices) {
            uint32_t sum = 0;
            for (size_t i = 4; i < kSlices; ++i) {
                sum ^= tables_[kSlices - 1 - i][bytes[i]];
            }
            for (size_t i = 0; i < 4; ++i) {
                sum ^= tables_[kSlices - 1 - i][bytes[i] ^ (state >> (24 - 8 * i) & 0xFF)];
            }
            state = sum;
        }
        for (size_t i = 0; i < count; ++i) {
            state = state << 8 ^ tables_[0][bytes[i] ^ state >> 24];
        }
        return state;
    }

private:
    uint32_t polynomial_;
    uint32_t tables_[kSlices][256];
};

} // namespace

uint32_t FrameCrc::remainder(const uint8_t* bits, size_t count) const {
    static const CrcRegister kCrc16(0x1021U << 16);
    static const CrcRegister kCrc32(0x04C11DB7);
    const CrcRegister& crc = width_ == 16 ? kCrc16 : kCrc32;
    uint32_t state = ~uint32_t{0} << (32 - width_);
    while (count >= 8) {
        uint8_t packed[1024];
        const size_t bytes = std::min(count / 8, sizeof packed);
        simd::kernels().pack(bits, bytes, packed);
        state = crc.after_bytes(state, packed, bytes);
        bits += 8 * bytes;
        count -= 8 * bytes;
    }
    for (size_t i = 0; i < count; ++i) {
        state = crc.after_bit(state, bits[i]);
    }
    return state;
}

void FrameCrc::append(uint8_t* bits, size_t data_bits) const {
    const uint32_t crc = width_ > 0 ? remainder(bits, data_bits) : 0;
    for (size_t i = 0; i < width_; ++i) {
        bits[data_bits + i] = crc >> (31 - i) & 1;
    }
}

bool FrameCrc::passes(const uint8_t* bits, size_t data_bits) const {
    return width_ == 0 || remainder(bits, data_bits + width_) == 0;
}

std::vector<uint8_t> scrambling_sequence(const Code& code) {
    // The radio link scrambles with another part of the PRBS, so the two cannot cancel.
    constexpr size_t kFirstBit = 8192;
    return code.protection().scrambled ? prbs(kFirstBit, code.n()) : std::vector<uint8_t>();
}

void scramble(const std::vector<uint8_t>& sequence, uint8_t* bits, size_t count) {
    std::transform(bits, bits + std::min(count, sequence.size()), sequence.data(), bits,
                   std::bit_xor<uint8_t>());
}

} // namespace gr::bmpgmdd
