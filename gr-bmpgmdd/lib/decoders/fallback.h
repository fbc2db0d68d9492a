#pragma once

#include "decoders/frame_decoder.h"

#include <memory>

namespace gr::bmpgmdd {

// The second decoder gets the frames that the first fails on.
class Fallback : public FrameDecoder {
public:
    Fallback(std::unique_ptr<FrameDecoder> first, std::unique_ptr<FrameDecoder> second)
        : first_(std::move(first)), second_(std::move(second)) {}

    FrameReport decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) override {
        const FrameReport report = first_->decode(soft, bits, sent);
        return report.ok ? report : second_->decode(soft, bits, sent);
    }

private:
    std::unique_ptr<FrameDecoder> first_;
    std::unique_ptr<FrameDecoder> second_;
};

} // namespace gr::bmpgmdd
