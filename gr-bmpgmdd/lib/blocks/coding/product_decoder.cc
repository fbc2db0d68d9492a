#include "blocks/coding/decoder_block.h"
#include "codes/code_string.h"
#include "codes/require.h"

namespace gr::bmpgmdd {

product_decoder::sptr product_decoder::make(const std::string& code, const decoder_options& options,
                                            const std::string& frame_tag, bool int8_input,
                                            bool packed_output, uint64_t frames_per_tag,
                                            const std::string& length_tag, bool drop_bad,
                                            bool hard_input) {
    require(length_tag.empty() || (frame_tag.empty() && frames_per_tag == 0),
            "length_tag does not go with frame_tag or frames_per_tag: a packet's length tag says "
            "where its frames start, and how many there are");
    require(frames_per_tag == 0 || !frame_tag.empty(),
            "frames_per_tag needs the frame_tag to count from");
    const DecoderSettings settings{parse_code(code), options, int8_input, hard_input, drop_bad};
    return length_tag.empty()
               ? make_frame_decoder(settings, packed_output, frame_tag, frames_per_tag)
               : make_packet_decoder(settings, packed_output, length_tag);
}

} // namespace gr::bmpgmdd
