#include "blocks/coding/decoder_block.h"

namespace gr::bmpgmdd {

product_decoder::sptr product_decoder::make(const decoder_config& config) {
    const DecoderSettings settings(config);
    if (config.sync == frame_sync::length_tag) {
        return make_packet_decoder(settings);
    }
    return settings.parsed_code.is_continuous() ? make_endless_decoder(settings)
                                                : make_frame_decoder(settings);
}

product_decoder::sptr product_decoder::make(const std::string& code, const decoder_options& options,
                                            const std::string& frame_tag, bool int8_input,
                                            bool packed_output, uint64_t frames_per_tag,
                                            const std::string& length_tag, bool drop_bad,
                                            bool hard_input) {
    decoder_config config =
        config_from(code, options, int8_input, hard_input, drop_bad, frame_tag, length_tag);
    config.output = packed_output ? output_format::packed_bytes : output_format::bits;
    config.frames_per_tag = frames_per_tag;
    return make(config);
}

} // namespace gr::bmpgmdd
