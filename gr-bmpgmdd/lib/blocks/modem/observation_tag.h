// Inside the receiver, the first item of each frame has a tag with its FrameObservation, which also
// gives the frame's length.
#pragma once

#include "modem/rx/frame_observation.h"

#include <gnuradio/tags.h>

#include <algorithm>
#include <cstring>

namespace gr::bmpgmdd {

constexpr const char* kObservationTag = "bmpgmdd_observation";

inline pmt::pmt_t tag_value_of(const FrameObservation& frame) {
    return pmt::make_blob(&frame, sizeof(frame));
}

inline FrameObservation observation_in(const gr::tag_t& tag) {
    FrameObservation frame;
    std::memcpy(&frame, pmt::blob_data(tag.value), sizeof(frame));
    return frame;
}

// These return the number of a frame's items before and after the decoder. A tag needs an item to
// attach to, so a frame with a damaged header has one placeholder item.
inline size_t llrs_of(const FrameObservation& frame) {
    return std::max<size_t>(1, frame.code_bits);
}
inline size_t bits_of(const FrameObservation& frame) {
    return std::max<size_t>(1, 8 * frame.bytes);
}

} // namespace gr::bmpgmdd
