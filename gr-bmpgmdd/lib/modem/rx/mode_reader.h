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
    waveform::FrameShape shape; // whose head is the preamble and this header
    std::string code;
    size_t frame_bytes;
};

// Demodulates and decodes the mode header of frame format 3.
//
// The preamble and the header are treated as a short BPSK frame. It is demodulated as if the
// channel were steady, and if that fails, again by its pilots, which can follow a fast fade. The
// soft values of each code bit's repetitions are added, and the turbo product decoder takes the
// sums.
//
// Range: from an Es/N0 of about -3 dB, which is below that of the preamble's detector.
class ModeReader {
public:
    ModeReader();

    // Takes the symbols of `mode_header_shape()` and their CFO. It returns nothing unless the
    // header passes its CRC and names a frame that can exist.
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
