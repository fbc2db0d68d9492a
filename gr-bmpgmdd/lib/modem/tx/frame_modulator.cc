#include "modem/tx/frame_modulator.h"

#include "modem/mapper.h"
#include "simd/codes/kernels.h"

namespace gr::bmpgmdd {

FrameModulator::FrameModulator(const Code& code, int bits_per_symbol, int version)
    : code_(waveform::transmitted_code(code, version)), bits_per_symbol_(bits_per_symbol),
      version_(version), fields_(version == 3 ? fields_of(code) : ModeHeader::CodeFields()),
      lengths_(code_, version), encoder_(Encoder::make(code_)),
      header_encoder_(Encoder::make(mode_header_code())), info_(code.k()),
      coded_(simd::padded(code.n(), 8)) {
    shape(lengths_.full_bytes()); // throws if the format does not have this modulation
}

const waveform::FrameShape& FrameModulator::shape(size_t bytes) {
    if (!shape_ || bytes != shape_bytes_) {
        shape_bytes_ = bytes;
        shape_ = std::make_unique<waveform::FrameShape>(
            lengths_.code_bits(bytes), bits_per_symbol_, version_,
            version_ == 3 ? map_head({bits_per_symbol_, bytes, fields_}, *header_encoder_)
                          : Samples());
    }
    return *shape_;
}

void FrameModulator::modulate(const std::vector<uint8_t>& frame, Sample* symbols) {
    simd::code_kernels().unpack(frame.data(), frame.size(), info_.data());
    if (lengths_.shortening(frame.size()) == nullptr) {
        encoder_->encode(info_.data(), coded_.data());
    } else {
        if (!shortening_encoder_) {
            shortening_encoder_ = std::make_unique<PacketEncoder>(code_);
        }
        shortening_encoder_->encode(info_.data(), frame.size(), coded_.data());
    }
    map_frame(shape(frame.size()), coded_.data(), symbols);
}

} // namespace gr::bmpgmdd
