#include "radio/air_format.h"

#include "codes/code_string.h"
#include "codes/require.h"
#include "simd/kernels.h"

namespace gr::bmpgmdd::air {
namespace {

constexpr uint32_t shifted(uint32_t state) { return state >> 1 ^ (state & 1) * 0xEDB88320; }

// The CRC-32 of Ethernet and zlib.
uint32_t crc32(const uint8_t* bytes, size_t count) {
    static constexpr auto kTable = [] {
        std::array<uint32_t, 256> table{};
        for (uint32_t byte = 0; byte < table.size(); ++byte) {
            table[byte] = byte;
            for (int bit = 0; bit < 8; ++bit) {
                table[byte] = shifted(table[byte]);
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

uint8_t* put(uint8_t* at, uint32_t value, int bytes) {
    while (bytes-- > 0) {
        *at++ = static_cast<uint8_t>(value >> 8 * bytes);
    }
    return at;
}

uint32_t get(const uint8_t* at, int bytes) {
    uint32_t value = 0;
    while (bytes-- > 0) {
        value = value << 8 | *at++;
    }
    return value;
}

// The low bit of the CRC's register as it runs on from all ones. A sparser polynomial would repeat
// near copies of the sync word.
std::vector<uint8_t> sequence(size_t first, size_t count) {
    std::vector<uint8_t> bits(first + count);
    uint32_t state = ~uint32_t{0};
    for (uint8_t& bit : bits) {
        bit = state & 1;
        state = shifted(state);
    }
    return {bits.data() + first, bits.data() + first + count};
}

} // namespace

size_t capacity(const ProductCode& code) {
    constexpr int kLeastBits = 8 * (kHeaderBytes + kCrcBytes + 1);
    require(code.k() >= kLeastBits, "the code ", code_string(code), " has ", code.k(),
            " message bits, and a radio frame needs at least ", kLeastBits);
    return code.k() / 8 - kHeaderBytes - kCrcBytes;
}

void write_frame(Header header, const uint8_t* payload, size_t capacity, uint8_t* frame) {
    uint8_t* at = put(frame, kVersion, 1);
    at = put(at, header.flags, 1);
    at = put(at, header.sequence, 4);
    at = put(at, header.length, 3);
    at = put(at, header.previous, 2);
    std::fill(std::copy_n(payload, header.length, at), at + capacity, 0);
    put(at + capacity, crc32(frame, kHeaderBytes + capacity), kCrcBytes);
}

std::optional<Header> read_frame(const uint8_t* frame, size_t capacity) {
    const Header header{frame[1], get(frame + 2, 4), get(frame + 6, 3),
                        static_cast<uint16_t>(get(frame + 9, 2))};
    const size_t covered = kHeaderBytes + capacity;
    const bool intact = get(frame + covered, kCrcBytes) == crc32(frame, covered);
    const bool possible =
        (header.flags & kLast) != 0 ? header.length <= capacity : header.length == capacity;
    return intact && frame[0] == kVersion && possible ? std::optional(header) : std::nullopt;
}

uint16_t seal(const uint8_t* frame, size_t capacity) {
    return get(frame + kHeaderBytes + capacity + kCrcBytes - 2, 2);
}

const std::array<float, kSyncSymbols>& sync_word() {
    static const auto kWord = [] {
        const std::vector<uint8_t> bits = sequence(0, kSyncSymbols);
        std::array<float, kSyncSymbols> word{};
        std::transform(bits.begin(), bits.end(), word.begin(),
                       [](uint8_t bit) { return bit != 0 ? 1.0F : -1.0F; });
        return word;
    }();
    return kWord;
}

std::vector<uint8_t> scrambler(size_t count) { return sequence(kSyncSymbols, count); }

std::vector<uint8_t> test_pattern(size_t bytes) {
    std::vector<uint8_t> pattern(bytes);
    simd::kernels().pack(sequence(4096, 8 * bytes).data(), bytes, pattern.data());
    return pattern;
}

size_t symbols_per_frame(size_t code_bits, int bits_per_symbol) {
    require_range("bits_per_symbol", bits_per_symbol, 1, 2);
    return (code_bits + bits_per_symbol - 1) / bits_per_symbol;
}

} // namespace gr::bmpgmdd::air
