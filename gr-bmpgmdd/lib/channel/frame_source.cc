#include "channel/frame_source.h"

#include "simd/codes/kernels.h"

namespace gr::bmpgmdd {

FrameSource::FrameSource(const Code& code, ChannelModel model, uint64_t seed, size_t packet_bytes)
    : packets_(packet_bytes > 0 ? std::make_unique<PacketEncoder>(code) : nullptr),
      n_(packets_ ? packets_->format().coded_bits(packet_bytes) : code.n()),
      k_(packets_ ? 8 * packet_bytes : code.k()), encoder_(Encoder::make(code)),
      channel_(n_, std::move(model)), seed_(seed),
      info_(simd::aligned_array<uint8_t>(simd::padded(k_))),
      sent_(simd::aligned_array<uint8_t>(n_ + simd::kBlock)),
      llrs_(simd::aligned_array<float>(n_ + simd::kBlock)),
      decisions_(simd::aligned_array<uint8_t>(n_ + simd::kBlock)) {}

void FrameSource::make(uint64_t frame) {
    RandomSource::for_info(seed_, frame).bits(k_, info_.get());
    if (packets_) {
        packets_->encode(info_.get(), k_ / 8, sent_.get());
    } else {
        encoder_->encode(info_.get(), sent_.get());
    }
    channel_.send(sent_.get(), RandomSource::for_noise(seed_, frame), llrs_.get());
}

size_t FrameSource::channel_errors() {
    simd::code_kernels().slice(llrs_.get(), n_, decisions_.get());
    return simd::code_kernels().count_differences(decisions_.get(), sent_.get(), n_);
}

} // namespace gr::bmpgmdd
