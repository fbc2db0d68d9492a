#pragma once

#include "decoders/frame_decoder.h"

#include <memory>

namespace gr::bmpgmdd {

// Decodes bytes of 0 and 1, as soft values that are all equally reliable.
class HardInput : public FrameDecoder {
public:
    HardInput(const Code& code, std::unique_ptr<FrameDecoder> decoder)
        : decoder_(std::move(decoder)), signs_(code.n()) {}

    FrameReport decode(const SoftFrame& hard, uint8_t* bits, const uint8_t* sent) override {
        const int8_t* bytes = std::get<const int8_t*>(hard.values);
        const size_t count = hard.shortened_by != nullptr
                                 ? hard.shortened_by->sent_bits(hard.info_bits)
                                 : signs_.size();
        std::transform(bytes, bytes + count, signs_.begin(),
                       [](int8_t byte) { return static_cast<int8_t>(2 * (byte & 1) - 1); });
        SoftFrame soft = hard;
        soft.values = signs_.data();
        return decoder_->decode(soft, bits, sent);
    }

private:
    std::unique_ptr<FrameDecoder> decoder_;
    std::vector<int8_t> signs_;
};

} // namespace gr::bmpgmdd
