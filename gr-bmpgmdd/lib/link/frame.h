// This header defines the bytes of a frame, in all frame formats. docs/reference/waveform.md
// describes them.
#pragma once

#include "codes/packet_format.h"

#include <cstdint>
#include <optional>

namespace gr::bmpgmdd::link {

enum Flags : uint8_t {
    kFirst = 1,
    kLast = 2,
    kPacket = 4,
    kTestPattern = 8,
    // The following flags exist from format 2 on.
    kShared = 16, // the frame has several complete packets, each after its length
    kStored = 32, // the stream is a file, which may be repeated
};

// Format 3 has the bytes of format 2, in a frame that is only as long as its payload needs.
struct Header {
    int version;
    uint8_t flags;
    uint32_t sequence; // format 2 sends its low 16 bits
    uint32_t length;
    uint16_t previous_crc_tail = 0; // format 1: the CRC tail of the frame before
    uint32_t stream_id = 0;         // format 2: in 24 bits
    uint64_t offset = 0; // format 2: the stream's bytes, or the packets, before this frame
};

constexpr size_t kHeaderBytes = 11;
constexpr size_t kCrcBytes = 4;
constexpr size_t kOverheadBytes = kHeaderBytes + kCrcBytes;
constexpr size_t kPacketLengthBytes = 2;
constexpr uint32_t kStreamIds = 1 << 24;

// Returns the payload bytes of a full frame. Throws std::invalid_argument if the code has no room
// for any payload.
size_t capacity(const Code& code);

// Writes a frame of `capacity` + kOverheadBytes bytes.
void write_frame(const Header& header, const uint8_t* payload, size_t capacity, uint8_t* frame);

// Returns the header if the CRC, the version and the length are all valid. Formats 2 and 3 have the
// same bytes, so `is_format_3` must come from the waveform.
std::optional<Header> read_frame(const uint8_t* frame, size_t capacity, bool is_format_3);

// Returns the last 16 bits of a frame's CRC. In format 1 the next frame repeats these bits, which
// shows that the two frames belong together.
uint16_t crc_tail(const uint8_t* frame, size_t capacity);

// Returns the payload of every frame of a test. A shorter pattern is a prefix of a longer pattern.
std::vector<uint8_t> test_pattern(size_t bytes);

} // namespace gr::bmpgmdd::link
