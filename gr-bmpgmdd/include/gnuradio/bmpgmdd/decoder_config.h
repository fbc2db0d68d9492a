#pragma once

#include <gnuradio/bmpgmdd/decoder_options.h>

#include <cstdint>

namespace gr::bmpgmdd {

//! The items that a decoder takes.
enum class input_format {
    floats,
    signed_bytes,
    hard_bits, //!< bytes of 0 and 1
};

//! The items that it gives.
enum class output_format {
    bits,         //!< a bit a byte
    packed_bytes, //!< eight bits a byte, most significant first
};

//! How it finds its frames.
enum class frame_sync {
    back_to_back, //!< from the first item on
    frame_tag,    //!< at a tag that marks where frames start
    length_tag,   //!< in the packets of a tagged stream
};

//! What becomes of the frames, or the packets, that are not plausible.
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
    //! With `frame_sync::frame_tag`, how many frames follow each tag; 0 is no limit.
    uint64_t frames_per_tag = 0;
    bad_frames implausible = bad_frames::keep;
};

} // namespace gr::bmpgmdd
