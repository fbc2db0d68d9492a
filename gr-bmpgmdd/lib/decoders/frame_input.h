#pragma once

#include "decoders/frame_decoder.h"
#include "decoders/setup.h"

#include <tuple>

namespace gr::bmpgmdd {

// One frame's input, and the place for its k bits.
struct FrameJob {
    SoftValues values;
    size_t count; // the number of values; erasures replace any that are missing
    uint8_t* bits;
    const uint8_t* sent = nullptr; // only for the ideal decoder
    // This is set for the last frame of a packet, which holds only `data_bits` bits.
    const PacketFormat* shortened_by = nullptr;
    size_t data_bits = 0;
    size_t spare_room = 0; // bytes after the k bits that may be overwritten
};

// Prepares the values of a frame, or of a stream's block, for being turned into cells. One object
// serves one thread.
class FrameInput {
public:
    // `setup` must outlive the object.
    explicit FrameInput(const DecoderSetup& setup) : setup_(setup) {}

    // Makes the job's frame the current frame, which all the other members describe.
    void take(const FrameJob& job);

    // Returns the number of values, including the erasures that fill a short frame.
    size_t count() const { return count_; }

    bool is_erased() const;
    size_t count_erasures() const;

    SoftFrame soft;
    Scale scale;

private:
    SoftValues complete_values(const FrameJob& job);

    const DecoderSetup& setup_;
    size_t count_ = 0;
    std::tuple<std::vector<float>, std::vector<int8_t>> copies_;
};

} // namespace gr::bmpgmdd
