#pragma once

#include "decoders/frame_decoder.h"

#include <memory>

namespace gr::bmpgmdd {

// Decodes bytes of 0 and 1. All are equally reliable, so a soft decoder picks its weakest bits
// blindly, and can lose a frame that iBDD corrects. So iBDD gets the frames that it fails on.
class HardInput : public FrameDecoder {
public:
    // `ibdd` is null where it has nothing to add.
    HardInput(const Code& code, std::unique_ptr<FrameDecoder> chosen,
              std::unique_ptr<FrameDecoder> ibdd)
        : chosen_(std::move(chosen)), ibdd_(std::move(ibdd)), signs_(code.n()) {}

    FrameReport decode(const SoftFrame& hard, uint8_t* bits, const uint8_t* sent) override {
        const int8_t* bytes = std::get<const int8_t*>(hard.values);
        const size_t count = hard.shortened_by != nullptr
                                 ? hard.shortened_by->sent_bits(hard.info_bits)
                                 : signs_.size();
        std::transform(bytes, bytes + count, signs_.begin(),
                       [](int8_t byte) { return static_cast<int8_t>(2 * (byte & 1) - 1); });
        SoftFrame soft = hard;
        soft.values = signs_.data();
        const FrameReport report = chosen_->decode(soft, bits, sent);
        return report.ok || !ibdd_ ? report : ibdd_->decode(soft, bits, nullptr);
    }

private:
    std::unique_ptr<FrameDecoder> chosen_;
    std::unique_ptr<FrameDecoder> ibdd_;
    std::vector<int8_t> signs_;
};

} // namespace gr::bmpgmdd
