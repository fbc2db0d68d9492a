#include <gnuradio/bmpgmdd/product_encoder.h>

#include "blocks/frame_block.h"
#include "blocks/packet_block.h"
#include "codes/code_string.h"
#include "codes/packet_encoder.h"
#include "codes/require.h"
#include "decoders/settings.h"

#include <atomic>

namespace gr::bmpgmdd {
namespace {

class FrameEncoderBlock : public product_encoder, public FrameBlock {
public:
    FrameEncoderBlock(const Code& code, bool packed_input, bool packed_output)
        : gr::block("product_encoder", one_stream(1), one_stream(1)),
          FrameBlock({static_cast<size_t>(code.k()), 1, packed_input},
                     {static_cast<size_t>(code.n()), 1, packed_output}),
          code_(code), k_(code.k()), n_(code.n()) {
        enlarge_input_buffer(longest_delay(code));
    }

    uint64_t packets_dropped() const override { return 0; }

private:
    // An endless stream restarts from its initial state with each run of the flowgraph.
    void reset() override {
        FrameBlock::reset();
        encoder_ = Encoder::make(code_);
    }

    void convert(const void* input, size_t frames, void* output) override {
        for (size_t i = 0; i < frames; ++i) {
            encoder_->encode(static_cast<const uint8_t*>(input) + i * k_,
                             static_cast<uint8_t*>(output) + i * n_);
        }
    }

    bool completes_last_frame(const uint8_t* bits, size_t count) const override {
        // Zeros that only pad the last input byte need no frame, because the decoder pads its own
        // last output byte with zeros.
        return !input_.packed || count >= 8 || std::count(bits, bits + count, 1) > 0;
    }

    Code code_;
    std::unique_ptr<Encoder> encoder_;
    size_t k_;
    size_t n_;
};

class PacketEncoderBlock : public product_encoder, public PacketBlock {
public:
    PacketEncoderBlock(const Code& code, bool packed_input, bool packed_output,
                       const std::string& length_tag)
        : gr::block("product_encoder", one_stream(1), one_stream(1)),
          PacketBlock({1, 1, packed_input}, {1, 1, packed_output}, length_tag), encoder_(code) {}

    uint64_t packets_dropped() const override { return dropped_; }

private:
    std::string begin_packet(uint64_t items) override {
        bytes_ = input_.packed ? items : items / 8;
        if (!input_.packed && items % 8 != 0) {
            return text("the packet's ", items,
                        " bits are not a whole number of bytes. If each input item is a byte of "
                        "eight bits, set packed_input");
        }
        return bytes_ <= kMaxPacketBytes ? ""
                                         : text("the packet has ", bytes_,
                                                " bytes, and the maximum is ", kMaxPacketBytes);
    }

    size_t end_packet(const uint8_t* items, size_t /*count*/) override {
        const size_t bits = encoder_.format().coded_bits(bytes_);
        if (input_.packed) {
            encoder_.encode_bytes(items, bytes_, out_.reserve(bits));
        } else {
            encoder_.encode(items, bytes_, out_.reserve(bits));
        }
        return bits;
    }

    void on_dropped(uint64_t /*items*/, bool is_a_packet) override {
        dropped_ += is_a_packet ? 1 : 0;
    }

    PacketEncoder encoder_;
    size_t bytes_ = 0;
    std::atomic<uint64_t> dropped_ = 0;
};

} // namespace

product_encoder::sptr product_encoder::make(const std::string& code, bool packed_input,
                                            bool packed_output, const std::string& length_tag) {
    if (length_tag.empty()) {
        return gnuradio::make_block_sptr<FrameEncoderBlock>(parse_code(code), packed_input,
                                                            packed_output);
    }
    return gnuradio::make_block_sptr<PacketEncoderBlock>(parse_code(code), packed_input,
                                                         packed_output, length_tag);
}

} // namespace gr::bmpgmdd
