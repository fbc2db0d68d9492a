#include "codes/protection.h"

#include "codes/crc.h"
#include "simd/codes/kernels.h"

#include <algorithm>
#include <functional>

namespace gr::bmpgmdd {
namespace {

// In bytes: of the multiples that `fold` takes, and of the pieces in which a frame is packed.
constexpr size_t kLargestDegree = 512;
constexpr size_t kChunk = 8192;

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

// A long message is first divided by a multiple of the generator that has few terms, which leaves
// its CRC as it is and takes only XORs of whole bytes (as in the method named Chorba). Each
// distance, in bytes, is that from the highest term to another. Zeros must precede the bytes that
// far. Returns how many bytes at the start are then done with.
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
        // The register can as well be added to the first four bytes, and folded with them.
        for (size_t i = 0; i < 4 && bytes >= 4; ++i, state <<= 8) {
            packed[i] ^= state >> 24;
        }
        // These are x^16 + x^12 + x^5 + 1 to the power of 256, and x^300 + x^155 + x^117 + x^89 + 1
        // to the power of 8.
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
