#pragma once

#include "codes/packet_format.h"
#include "simd/kernels.h"

#include <variant>

namespace gr::bmpgmdd {

struct FrameReport {
    bool ok;                // every component of the decision is a codeword
    int iterations;         // 0 if the frame arrived as a codeword
    int corrected;          // decisions that differ from the channel's
    bool plausible = false; // ok, and nearer to the input than noise would come
};

// The floats or the bytes of a frame, and how they become cells.
struct SoftFrame {
    // Those from value `first` on.
    void quantise(const simd::Kernels& kernels, size_t first, simd::Rows cells) const {
        if (const auto* floats = std::get_if<const float*>(&values)) {
            kernels.floats.quantise(*floats + first, scale, ceiling, cells);
        } else {
            kernels.bytes.quantise(std::get<const int8_t*>(values) + first, scale, ceiling, cells);
        }
    }

    std::variant<const float*, const int8_t*> values;
    float scale;
    int ceiling;
    // For the last frame of a packet, which holds only `info_bits`.
    const PacketFormat* shortened_by = nullptr;
    int info_bits = 0;
};

// One thread's decoder of whole frames: a schedule over the component decoders.
class FrameDecoder {
public:
    virtual ~FrameDecoder() = default;

    // `sent` is null for all but the ideal decoder.
    virtual FrameReport decode(const SoftFrame& soft, uint8_t* bits, const uint8_t* sent) = 0;
};

} // namespace gr::bmpgmdd
