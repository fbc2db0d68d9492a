#include "decoders/settings.h"

#include "codes/code_string.h"
#include "codes/require.h"
#include "decoders/options.h"
#include "decoders/plausibility.h"
#include "decoders/zipper/window.h"

namespace gr::bmpgmdd {

size_t longest_delay(const Code& code) {
    return code.is_continuous() ? window_delay(*code.zipper(), kMostStreamIterations) : 0;
}

DecoderSettings::DecoderSettings(const decoder_config& config)
    : decoder_config(config), parsed_code(parse_code(code)) {
    require((find_algorithm(options.algorithm).needs & kSentWord) == 0, options.algorithm,
            " needs the sent word, so it cannot run in a flowgraph; choose another algorithm");
    require((sync == frame_sync::back_to_back) == tag.empty(),
            tag.empty() ? "this frame_sync needs the key of a stream tag; set tag"
                        : "a tag needs the frame_sync that says what it marks; set sync to "
                          "frame_tag or length_tag");
    require(frames_per_tag == 0 || sync != frame_sync::length_tag,
            "length_tag does not go with frames_per_tag, because a packet's length determines its "
            "number of frames");
    require(frames_per_tag == 0 || sync == frame_sync::frame_tag,
            "frames_per_tag needs the frame_tag option, because it counts the frames after each "
            "such tag");
    require(!parsed_code.is_continuous() || options.iterations <= kMostStreamIterations,
            "iterations must be at most ", kMostStreamIterations,
            " for an endless code in a flowgraph, because the flowgraph's buffers must hold the "
            "decoder's delay");
    const int redundancy = parsed_code.n() - parsed_code.k();
    require(implausible == bad_frames::keep || redundancy >= kLeastRedundancy,
            "drop_bad would drop every frame, because the ", redundancy, " parity bits of ",
            code_string(parsed_code),
            " are too few to distinguish a frame from noise; turn drop_bad off, or use a code with "
            "at least ",
            kLeastRedundancy, " parity bits");
}

bool DecoderSettings::packs_across_gaps() const {
    const bool can_miss_frames =
        sync == frame_sync::frame_tag ||
        (sync == frame_sync::back_to_back && implausible == bad_frames::drop);
    return is_packed() && can_miss_frames && parsed_code.k() % 8 != 0;
}

decoder_config config_from(const std::string& code, const decoder_options& options, bool int8_input,
                           bool hard_input, bool drop_bad, const std::string& frame_tag,
                           const std::string& length_tag) {
    require(!int8_input || !hard_input,
            "int8_input is for soft values and hard_input is for hard decisions; choose one");
    require(frame_tag.empty() || length_tag.empty(),
            "length_tag does not go with frame_tag, because the length tag already marks the start "
            "of a packet; set only one of them");
    decoder_config config{code, options};
    config.input = hard_input   ? input_format::hard_bits
                   : int8_input ? input_format::signed_bytes
                                : input_format::floats;
    config.sync = !frame_tag.empty()    ? frame_sync::frame_tag
                  : !length_tag.empty() ? frame_sync::length_tag
                                        : frame_sync::back_to_back;
    config.tag = frame_tag + length_tag;
    config.implausible = drop_bad ? bad_frames::drop : bad_frames::keep;
    return config;
}

} // namespace gr::bmpgmdd
