#include <gnuradio/bmpgmdd/product_encoder.h>

#include "blocks/frame_block.h"
#include "codes/code_string.h"
#include "codes/encoder.h"

namespace gr::bmpgmdd {
namespace {

class EncoderBlock : public product_encoder, public FrameBlock {
public:
    EncoderBlock(const Code& code, bool packed_input, bool packed_output)
        : gr::block("product_encoder", one_stream(1), one_stream(1)),
          FrameBlock({static_cast<size_t>(code.k()), 1, packed_input},
                     {static_cast<size_t>(code.n()), 1, packed_output}),
          encoder_(Encoder::make(code)), k_(code.k()), n_(code.n()), packed_input_(packed_input) {}

private:
    void convert(const void* input, size_t frames, void* output) override {
        for (size_t i = 0; i < frames; ++i) {
            encoder_->encode(static_cast<const uint8_t*>(input) + i * k_,
                             static_cast<uint8_t*>(output) + i * n_);
        }
    }

    bool completes_last_frame(const uint8_t* bits, size_t count) const override {
        // Zeros that only fill the last byte need no frame: the decoder fills its own last byte.
        return !packed_input_ || count >= 8 || std::count(bits, bits + count, 1) > 0;
    }

    std::unique_ptr<Encoder> encoder_;
    size_t k_;
    size_t n_;
    bool packed_input_;
};

} // namespace

product_encoder::sptr product_encoder::make(const std::string& code, bool packed_input,
                                            bool packed_output) {
    return gnuradio::make_block_sptr<EncoderBlock>(parse_code(code), packed_input, packed_output);
}

} // namespace gr::bmpgmdd
