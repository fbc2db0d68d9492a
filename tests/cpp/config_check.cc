// Checks decoder_config, which Python can reach only through the positional `make`.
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
    bool passes = product_decoder::make(config)->input_signature()->sizeof_stream_item(0) == 1;

    config.tag = "sync";
    passes &= is_refused(config, "needs the frame_sync");
    config.sync = frame_sync::length_tag;
    config.frames_per_tag = 2;
    passes &= is_refused(config, "does not go with frames_per_tag");
    config.sync = frame_sync::frame_tag;
    passes &= product_decoder::make(config)->frames() == 0;
    config.tag = "";
    passes &= is_refused(config, "needs the key");
    return passes ? 0 : 1;
}
