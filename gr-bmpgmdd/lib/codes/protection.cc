#include "codes/protection.h"

#include "codes/crc.h"
#include "simd/codes/kernels.h"

#include <algorithm>
#include <functional>

namespace gr::bmpgmdd {
namespace {

// These are sizes in bytes: the highest degree of the multiples that `fold` uses, and the size of
// the chunks in which a frame is packed.
constexpr size_t kLargestDegree = 512;
constexpr size_t kChunk = 8192;

// A CRC register of up to 32 bits, which lies at the top of a word and reads the highest degree
// first. It processes 16 bytes at a time by slicing (Kounavis and Berry). Table i has the remainder
// of a byte that is followed by i zero bytes, so the 16 look-ups are independent.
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

// Reduces a long message modulo a sparse multiple of the generator, as in the Chorba method. This
// leaves the CRC unchanged, and needs only XORs of bytes. Each of `Distances` is the distance in
// bytes from the multiple's highest term to another term. As many zero bytes as the largest
// distance must precede `bytes`. Returns the number of leading bytes that the CRC can then skip.
template <size_t... Distances> size_t fold(uint8_t* bytes, size_t count) {
    constexpr size_t kDegree = std::max({Distances...});
    if (count < 3 * kDegree) {
        return 0;
    }
    const size_t done = count - kDegree;
    for (size_t i = 0; i < done; ++i) {
        bytes[i] ^= (*(bytes + i - Distances) ^ ...);
    }
    uint8_t* const rest = bytes + done;
    (std::transform(rest - Distances, rest, rest, rest, std::bit_xor<uint8_t>()), ...);
    return done;
}

} // namespace

uint32_t FrameCrc::remainder(const uint8_t* bits, size_t count) const {
    static const CrcRegister kCrc16(0x1021U << 16);
    static const CrcRegister kCrc32(0x04C11DB7);
    const CrcRegister& crc = width_ == 16 ? kCrc16 : kCrc32;
    uint32_t state = ~uint32_t{0} << (32 - width_);
    uint8_t buffer[kLargestDegree + kChunk];
    uint8_t* const packed = buffer + kLargestDegree;
    std::fill(buffer, packed, 0);
    while (count >= 8) {
        const size_t bytes = std::min(count / 8, kChunk);
        simd::code_kernels().pack(bits, bytes, packed);
        // Adding the register to the first four bytes is equivalent, and lets `fold` include it.
        for (size_t i = 0; i < 4 && bytes >= 4; ++i, state <<= 8) {
            packed[i] ^= state >> 24;
        }
        // The multiples are (x^16 + x^12 + x^5 + 1)^256 and (x^300 + x^155 + x^117 + x^89 + 1)^8.
        const size_t done = width_ == 16 ? fold<128, 352, 512>(packed, bytes)
                                         : fold<145, 183, 211, 300>(packed, bytes);
        state = crc.after_bytes(state, packed + done, bytes - done);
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
