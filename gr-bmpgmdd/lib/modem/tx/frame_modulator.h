#pragma once

#include "codes/packet_encoder.h"
#include "modem/frame_lengths.h"
#include "modem/mode_header.h"

namespace gr::bmpgmdd {

// Encodes and maps the frames of one mode, which is a code and a modulation, in one frame format.
// The class is not thread-safe.
class FrameModulator {
public:
    // Throws std::invalid_argument if the format cannot carry the mode.
    FrameModulator(const Code& code, int bits_per_symbol, int version);

    const Code& code() const { return code_; }
    int version() const { return version_; }

    // Returns the shape of a frame of `bytes` bytes. The reference is valid until the next call.
    const waveform::FrameShape& shape(size_t bytes);

    // Writes `shape(frame.size()).length()` symbols.
    void modulate(const std::vector<uint8_t>& frame, Sample* symbols);

private:
    Code code_; // as it is transmitted
    int bits_per_symbol_;
    int version_;
    ModeHeader::CodeFields fields_;
    FrameLengths lengths_;
    std::unique_ptr<Encoder> encoder_;
    std::unique_ptr<Encoder> header_encoder_;
    std::unique_ptr<PacketEncoder> shortening_encoder_; // made when it is first needed
    std::unique_ptr<waveform::FrameShape> shape_;
    size_t shape_bytes_ = 0;
    std::vector<uint8_t> info_;
    std::vector<uint8_t> coded_;
};

} // namespace gr::bmpgmdd
