// The decoder block's configuration, which Python reaches only through the positional `make`.
#include <gnuradio/bmpgmdd/product_decoder.h>

#include <stdexcept>

namespace {

using namespace gr::bmpgmdd;

bool is_refused(const decoder_config& config, const std::string& cause) {
    try {
        product_decoder::make(config);
    } catch (const std::invalid_argument& error) {
        return std::string(error.what()).find(cause) != std::string::npos;
    }
    return false;
}

} // namespace

int main() {
    decoder_config config{"32,26"};
    config.input = input_format::hard_bits;
    bool holds = product_decoder::make(config)->input_signature()->sizeof_stream_item(0) == 1;

    config.tag = "sync";
    holds &= is_refused(config, "needs the frame_sync");
    config.sync = frame_sync::length_tag;
    config.frames_per_tag = 2;
    holds &= is_refused(config, "does not go with frames_per_tag");
    config.sync = frame_sync::frame_tag;
    holds &= product_decoder::make(config)->frames() == 0;
    config.tag = "";
    holds &= is_refused(config, "needs the key");
    return holds ? 0 : 1;
}
