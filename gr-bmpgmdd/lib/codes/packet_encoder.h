#pragma once

#include "codes/encoder.h"
#include "codes/packet_format.h"
#include "codes/protection.h"

namespace gr::bmpgmdd {

// One object serves one thread.
class PacketEncoder {
public:
    explicit PacketEncoder(const Code& code);

    const PacketFormat& format() const { return format_; }

    // The 8 * `bytes` bits of a packet in, and its coded bits out, a bit a byte.
    void encode(const uint8_t* bits, size_t bytes, uint8_t* coded);

    // The same from the bytes themselves.
    void encode_bytes(const uint8_t* packet, size_t bytes, uint8_t* coded);

private:
    PacketFormat format_;
    std::unique_ptr<Encoder> encoder_; // of the structure alone
    FrameCrc crc_;
    std::vector<uint8_t> scrambling_;
    std::vector<uint8_t> info_;
    std::vector<uint8_t> frame_;
    std::vector<uint8_t> sent_;
    std::vector<uint8_t> unpacked_;
};

} // namespace gr::bmpgmdd
