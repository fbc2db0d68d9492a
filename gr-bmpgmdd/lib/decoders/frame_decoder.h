#pragma once

#include "codes/packet_format.h"
#include "decoders/kernels.h"
#include "decoders/soft_values.h"

namespace gr::bmpgmdd {

struct FrameReport {
    bool ok;                  // every component of the decision is a codeword, and any CRC is right
    int iterations;           // 0 if the frame arrived as a codeword
    int corrected;            // decisions that differ from the channel's
    bool plausible = false;   // ok, and passes the tests of plausibility.h
    size_t attempt = 0;       // the one of the plan that gave this result
    bool is_hopeless = false; // so no further attempt at this scale is worth making
};

// The soft values of a frame, and how they become cells.
struct SoftFrame {
    // Those from value `first` on.
    void quantise(const DecoderKernels& kernels, size_t first, simd::Rows cells) const {
        values.visit([&](const auto* soft) {
            kernels.input(soft).quantise(soft + first, quantising,
                                         scrambling != nullptr ? scrambling + first : nullptr,
                                         cells);
        });
    }

    SoftValues values;
    simd::Quantising quantising;
    const uint8_t* scrambling = nullptr;
    // For the last frame of a packet, which holds only `info_bits`. These include the CRC.
    const PacketFormat* shortened_by = nullptr;
    int info_bits = 0;
    bool is_hard = false;
};

class Tracer;

// Where an attempt writes its results. All members but `bits` may be null.
struct Outputs {
    uint8_t* bits;                // all the information bits
    uint8_t* decisions = nullptr; // all n in the frame's order, in bit 0, and not scrambled
    Tracer* tracer = nullptr;     // if it is set, `decisions` must be set too
};

// One thread's decoder of a structure: a schedule over the component decoders, for each attempt of
// a plan. Each attempt needs the frame to be loaded again.
class FrameDecoder {
public:
    virtual ~FrameDecoder() = default;

    virtual void load(const SoftFrame& soft) = 0;

    // How many rows and columns of the loaded frame are codewords, or SIZE_MAX if that is unknown.
    virtual size_t codewords() const = 0;

    // Decodes the loaded frame. A product code stops after `most_iterations`, or after those of the
    // attempt. `sent` is null for all but the ideal decoder.
    virtual FrameReport decode(size_t attempt, int most_iterations, const Outputs& outputs,
                               const uint8_t* sent) = 0;

    // Judges the codeword that `decode` has just found.
    virtual bool is_plausible(int crc_bits) = 0;
};

} // namespace gr::bmpgmdd
