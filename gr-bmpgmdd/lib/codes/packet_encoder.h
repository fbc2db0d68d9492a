#pragma once

#include "codes/encoder.h"
#include "codes/packet_format.h"
#include "codes/protection.h"

namespace gr::bmpgmdd {

// Encodes packets as packet_format.h describes. An object must not be shared between threads.
class PacketEncoder {
public:
    explicit PacketEncoder(const Code& code);

    const PacketFormat& format() const { return format_; }

    // Encodes the 8 * `bytes` bits of a packet. The input and the output have one bit per byte.
    void encode(const uint8_t* bits, size_t bytes, uint8_t* coded);

    // Does the same as `encode`, but reads packed bytes.
    void encode_bytes(const uint8_t* packet, size_t bytes, uint8_t* coded);

private:
    PacketFormat format_;
    std::unique_ptr<Encoder> encoder_; // without the CRC and the scrambler
    FrameCrc crc_;
    std::vector<uint8_t> scrambling_;
    std::vector<uint8_t> info_;
    std::vector<uint8_t> frame_;
    std::vector<uint8_t> sent_;
    std::vector<uint8_t> unpacked_;
};

} // namespace gr::bmpgmdd
