#pragma once

#include "codes/encoder.h"
#include "decoders/decoder.h"
#include "modem/frame_lengths.h"
#include "modem/mode_header.h"

#include <map>
#include <string>

namespace gr::bmpgmdd {

// What a mode header says of its frame.
struct SignalledMode {
    waveform::FrameShape shape; // its head is the preamble and this header
    std::string code;
    size_t frame_bytes;
};

// Demodulates and decodes the mode header of frame format 3.
//
// The preamble and the header are treated as a short BPSK frame. That frame is first demodulated as
// if the channel were steady. If decoding fails, the frame is demodulated again from its pilots,
// which can track fast fading. The soft values of each code bit's repetitions are added, and the
// turbo product decoder decodes the sums.
//
// Range: from an Es/N0 of about -3 dB, which is below the limit of the preamble's detector.
class ModeReader {
public:
    ModeReader();

    // Accepts the symbols of `mode_header_shape()` and their CFO. Returns nothing unless the header
    // passes its CRC and describes a valid frame.
    std::optional<SignalledMode> read(Samples symbols, double cfo);

private:
    struct KnownCode {
        std::string name;
        FrameLengths lengths;
    };

    std::optional<ModeHeader> decode(std::vector<float> soft_bits) const;
    const KnownCode* find(const ModeHeader::CodeFields& fields);

    Decoder decoder_;
    std::unique_ptr<Encoder> encoder_;
    std::map<ModeHeader::CodeFields, KnownCode> codes_;
};

} // namespace gr::bmpgmdd
