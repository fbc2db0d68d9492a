#pragma once

#include "codes/packet_format.h"
#include "decoders/kernels.h"
#include "decoders/soft_values.h"

namespace gr::bmpgmdd {

struct FrameReport {
    bool ok;                  // every component is a codeword, and any CRC passes
    int iterations;           // 0 if the frame arrived as a codeword
    int corrected;            // decisions that differ from the channel's
    bool plausible = false;   // ok, and passes the tests of plausibility.h
    size_t attempt = 0;       // the index of the plan's attempt that gave this result
    bool is_hopeless = false; // no further attempt at this scale is worth making
};

// The soft values of a frame, and how they become cells.
struct SoftFrame {
    // Turns the values from index `first` on into cells.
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
    // This is set for the last frame of a packet, which holds only `info_bits` bits, including the
    // CRC.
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

// One thread's decoder for one structure of code. It runs the component decoders on the schedule of
// each attempt of a plan. The frame must be loaded again before each attempt.
class FrameDecoder {
public:
    virtual ~FrameDecoder() = default;

    virtual void load(const SoftFrame& soft) = 0;

    // Returns how many rows and columns of the loaded frame are codewords, or SIZE_MAX if that is
    // unknown.
    virtual size_t codewords() const = 0;

    // Decodes the loaded frame. A product code stops after `most_iterations` or after the attempt's
    // iterations, whichever is fewer. `sent` is null for all but the ideal decoder.
    virtual FrameReport decode(size_t attempt, int most_iterations, const Outputs& outputs,
                               const uint8_t* sent) = 0;

    // Returns whether the codeword that `decode` has just found is plausible.
    virtual bool is_plausible(int crc_bits) = 0;
};

} // namespace gr::bmpgmdd
