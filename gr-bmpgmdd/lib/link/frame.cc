#include "link/frame.h"

#include "codes/code_string.h"
#include "codes/crc.h"
#include "codes/require.h"
#include "simd/codes/kernels.h"

#include <algorithm>

namespace gr::bmpgmdd::link {
namespace {

// kShort and kVersion2 are the bits of format 2's first byte that are not Flags. A short payload is
// followed by kEndMark and zeros.
constexpr uint8_t kShort = 64;
constexpr uint8_t kVersion2 = 128;
constexpr uint8_t kEndMark = 0x80;

uint8_t* put(uint8_t* at, uint64_t value, int bytes) {
    while (bytes-- > 0) {
        *at++ = static_cast<uint8_t>(value >> 8 * bytes);
    }
    return at;
}

template <class Number> Number get(const uint8_t* at, int bytes) {
    uint64_t value = 0;
    while (bytes-- > 0) {
        value = value << 8 | *at++;
    }
    return static_cast<Number>(value);
}

std::optional<Header> read_version_1(const uint8_t* frame, size_t capacity) {
    const Header header{1, static_cast<uint8_t>(frame[1] % kShared), get<uint32_t>(frame + 2, 4),
                        get<uint32_t>(frame + 6, 3), get<uint16_t>(frame + 9, 2)};
    const bool possible =
        (header.flags & kLast) != 0 ? header.length <= capacity : header.length == capacity;
    return possible ? std::optional(header) : std::nullopt;
}

std::optional<Header> read_later_version(const uint8_t* frame, size_t capacity, int version) {
    const uint8_t* payload = frame + kHeaderBytes;
    size_t length = capacity;
    if ((frame[0] & kShort) != 0) {
        if (version == 3) {
            return std::nullopt;
        }
        while (--length > 0 && payload[length] == 0) {
        }
        if (payload[length] != kEndMark) {
            return std::nullopt;
        }
    }
    return Header{version,
                  static_cast<uint8_t>(frame[0] % kShort),
                  get<uint32_t>(frame + 4, 2),
                  static_cast<uint32_t>(length),
                  0,
                  get<uint32_t>(frame + 1, 3),
                  get<uint64_t>(frame + 6, 5)};
}

} // namespace

size_t capacity(const Code& code) {
    require_terminated(code, "the radio link");
    constexpr int kLeastBits = 8 * (kOverheadBytes + 1);
    require(code.k() >= kLeastBits, "the code ", code_string(code), " has ", code.k(),
            " information bits, and a radio frame needs at least ", kLeastBits);
    return code.k() / 8 - kOverheadBytes;
}

void write_frame(const Header& header, const uint8_t* payload, size_t capacity, uint8_t* frame) {
    uint8_t* at = frame;
    const bool is_marked = header.version == 2 && header.length < capacity;
    if (header.version == 1) {
        at = put(at, 1, 1);
        at = put(at, header.flags, 1);
        at = put(at, header.sequence, 4);
        at = put(at, header.length, 3);
        at = put(at, header.previous_crc_tail, 2);
    } else {
        at = put(at, kVersion2 | (is_marked ? kShort : 0) | header.flags, 1);
        at = put(at, header.stream_id, 3);
        at = put(at, header.sequence, 2);
        at = put(at, header.offset, 5);
    }
    std::fill(std::copy_n(payload, header.length, at), at + capacity, 0);
    if (is_marked) {
        at[header.length] = kEndMark;
    }
    put(at + capacity, crc32(frame, kHeaderBytes + capacity), kCrcBytes);
}

std::optional<Header> read_frame(const uint8_t* frame, size_t capacity, bool is_format_3) {
    const size_t covered = kHeaderBytes + capacity;
    if (get<uint32_t>(frame + covered, kCrcBytes) != crc32(frame, covered)) {
        return std::nullopt;
    }
    if (frame[0] >= kVersion2) {
        return read_later_version(frame, capacity, is_format_3 ? 3 : 2);
    }
    return frame[0] == 1 && !is_format_3 ? read_version_1(frame, capacity) : std::nullopt;
}

uint16_t crc_tail(const uint8_t* frame, size_t capacity) {
    return get<uint16_t>(frame + kHeaderBytes + capacity + kCrcBytes - 2, 2);
}

std::vector<uint8_t> test_pattern(size_t bytes) {
    std::vector<uint8_t> pattern(bytes);
    simd::code_kernels().pack(prbs(4096, 8 * bytes).data(), bytes, pattern.data());
    return pattern;
}

} // namespace gr::bmpgmdd::link
