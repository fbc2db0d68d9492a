// Version 1 of the air format. docs/formats.md describes it.
#pragma once

#include "codes/product_code.h"

#include <algorithm>
#include <array>
#include <complex>
#include <optional>

namespace gr::bmpgmdd::air {

using Sample = std::complex<float>;

constexpr uint8_t kVersion = 1;
constexpr size_t kSyncSymbols = 128;
constexpr size_t kIdleSymbols = 768; // before and after a burst
constexpr size_t kMaxPacketBytes = size_t{16} << 20;

enum Flags : uint8_t { kFirst = 1, kLast = 2, kPacket = 4, kTestPattern = 8 };

struct Header {
    uint8_t flags;
    uint32_t sequence;
    uint32_t length;
    uint16_t previous; // the seal of the frame before
};

constexpr size_t kHeaderBytes = 11;
constexpr size_t kCrcBytes = 4;

// The payload bytes of a frame. Throws std::invalid_argument if the code has room for none.
size_t capacity(const ProductCode& code);

// A frame is `capacity` + kHeaderBytes + kCrcBytes bytes.
void write_frame(Header header, const uint8_t* payload, size_t capacity, uint8_t* frame);

// Nothing unless the CRC, the version and the length are all right.
std::optional<Header> read_frame(const uint8_t* frame, size_t capacity);

// The end of a frame's CRC. The next frame repeats it, which ties the two together.
uint16_t seal(const uint8_t* frame, size_t capacity);

// As -1 and +1.
const std::array<float, kSyncSymbols>& sync_word();

// What is added to the code bits of each frame.
std::vector<uint8_t> scrambler(size_t count);

// The payload of every frame of a test.
std::vector<uint8_t> test_pattern(size_t bytes);

// BPSK has 1 bit a symbol and QPSK 2, the first on the real axis.
size_t symbols_per_frame(size_t code_bits, int bits_per_symbol);

} // namespace gr::bmpgmdd::air
