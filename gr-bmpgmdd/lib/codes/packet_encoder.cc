#include "codes/packet_encoder.h"

#include "simd/codes/kernels.h"

#include <algorithm>

namespace gr::bmpgmdd {

PacketEncoder::PacketEncoder(const Code& code)
    : format_(code), encoder_(Encoder::make(code.unprotected())), crc_(code),
      scrambling_(scrambling_sequence(code)), info_(code.k() + crc_.width()), frame_(code.n()),
      sent_(code.n() + 1) {}

void PacketEncoder::encode(const uint8_t* bits, size_t bytes, uint8_t* coded) {
    uint8_t* const end = coded + format_.coded_bits(bytes);
    const size_t k = info_.size() - crc_.width();
    for (size_t first = 0; first < 8 * bytes; first += k) {
        const size_t data_bits = std::min(k, 8 * bytes - first);
        std::fill(std::copy_n(bits + first, data_bits, info_.begin()), info_.end(), 0);
        crc_.append(info_.data(), data_bits);
        const auto info_bits = static_cast<int>(data_bits + crc_.width());
        const int sent_bits = format_.sent_bits(info_bits);
        if (data_bits == k) {
            encoder_->encode(info_.data(), coded);
        } else {
            encoder_->encode(info_.data(), frame_.data());
            format_.shorten(frame_.data(), info_bits, sent_.data());
            std::copy_n(sent_.data(), sent_bits, coded);
        }
        scramble(scrambling_, coded, sent_bits);
        coded += sent_bits;
    }
    std::fill(coded, end, 0);
}

void PacketEncoder::encode_bytes(const uint8_t* packet, size_t bytes, uint8_t* coded) {
    unpacked_.resize(std::max(unpacked_.size(), 8 * bytes));
    simd::code_kernels().unpack(packet, bytes, unpacked_.data());
    encode(unpacked_.data(), bytes, coded);
}

} // namespace gr::bmpgmdd
