#include "codes/packet_encoder.h"

#include "simd/kernels.h"

namespace gr::bmpgmdd {

PacketEncoder::PacketEncoder(const Code& code)
    : format_(code), encoder_(Encoder::make(code)), info_(code.k()), frame_(code.n()),
      sent_(code.n() + 1) {}

void PacketEncoder::encode(const uint8_t* bits, size_t bytes, uint8_t* coded) {
    uint8_t* const end = coded + format_.coded_bits(bytes);
    size_t left = 8 * bytes;
    for (; left >= info_.size(); left -= info_.size()) {
        encoder_->encode(bits, coded);
        bits += info_.size();
        coded += frame_.size();
    }
    if (const auto info_bits = static_cast<int>(left); info_bits > 0) {
        std::fill(std::copy_n(bits, info_bits, info_.begin()), info_.end(), 0);
        encoder_->encode(info_.data(), frame_.data());
        format_.shorten(frame_.data(), info_bits, sent_.data());
        coded = std::copy_n(sent_.data(), format_.sent_bits(info_bits), coded);
    }
    std::fill(coded, end, 0);
}

void PacketEncoder::encode_bytes(const uint8_t* packet, size_t bytes, uint8_t* coded) {
    unpacked_.resize(std::max(unpacked_.size(), 8 * bytes));
    simd::kernels().unpack(packet, bytes, unpacked_.data());
    encode(unpacked_.data(), bytes, coded);
}

} // namespace gr::bmpgmdd
