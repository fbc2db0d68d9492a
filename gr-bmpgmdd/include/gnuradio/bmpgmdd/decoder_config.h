#pragma once

#include <gnuradio/bmpgmdd/decoder_options.h>

#include <cstdint>

namespace gr::bmpgmdd {

//! The type of a decoder's input items.
enum class input_format {
    floats,
    signed_bytes,
    hard_bits, //!< bytes of 0 and 1
};

//! The type of a decoder's output items.
enum class output_format {
    bits,         //!< one bit per byte
    packed_bytes, //!< eight bits per byte, most significant first
};

//! How a decoder finds the start of each frame.
enum class frame_sync {
    back_to_back, //!< from the first item on
    frame_tag,    //!< at a tag that marks where frames start
    length_tag,   //!< in the packets of a tagged stream
};

//! What a decoder does with a frame or a packet whose result is not plausible.
enum class bad_frames { keep, drop };

//! All the settings of a `product_decoder`.
struct decoder_config {
    std::string code = "256,239";
    decoder_options options = {};
    input_format input = input_format::floats;
    output_format output = output_format::bits;
    frame_sync sync = frame_sync::back_to_back;
    //! The key of the tag that `sync` names.
    std::string tag = {};
    //! With `frame_sync::frame_tag`, the number of frames that follow each tag; 0 means no limit.
    uint64_t frames_per_tag = 0;
    bad_frames implausible = bad_frames::keep;
};

} // namespace gr::bmpgmdd
