#pragma once

#include "codes/packet_format.h"

#include <optional>

namespace gr::bmpgmdd {

// Computes how many code bits carry a frame. Only format 3 has frames of fewer than the code's k /
// 8 bytes, and such frames are shortened in the same way as packets.
class FrameLengths {
public:
    // `code` is the result of waveform::transmitted_code.
    FrameLengths(const Code& code, int version)
        : full_bytes_(code.k() / 8), full_bits_(code.n()),
          packets_(version == 3 ? std::optional<PacketFormat>(code) : std::nullopt) {}

    size_t full_bytes() const { return full_bytes_; }

    // Returns the format that shortens a frame of `bytes` bytes, or null for a full frame.
    const PacketFormat* shortening(size_t bytes) const {
        return packets_ && bytes < full_bytes_ ? &*packets_ : nullptr;
    }

    size_t code_bits(size_t bytes) const {
        const PacketFormat* format = shortening(bytes);
        return format != nullptr ? format->coded_bits(bytes) : full_bits_;
    }

private:
    size_t full_bytes_;
    size_t full_bits_;
    std::optional<PacketFormat> packets_;
};

} // namespace gr::bmpgmdd
