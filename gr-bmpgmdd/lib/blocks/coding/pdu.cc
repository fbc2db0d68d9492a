#include <gnuradio/bmpgmdd/pdu.h>

#include "blocks/coding/advisable.h"
#include "blocks/coding/counting_decoder.h"
#include "blocks/metadata.h"
#include "blocks/stream_block.h"
#include "codes/code_string.h"
#include "codes/packet_encoder.h"
#include "codes/require.h"

namespace gr::bmpgmdd {
namespace {

// The base of blocks that convert each PDU to a sequence of bits, and send those bits as a PDU of
// packed bytes.
class PduBlock : public virtual gr::block {
protected:
    PduBlock() {
        const pmt::pmt_t in = pmt::intern("in");
        message_port_register_in(in);
        message_port_register_out(out_);
        set_msg_handler(in, [this](const pmt::pmt_t& message) {
            const bool is_pdu = pmt::is_pair(message) && pmt::is_uniform_vector(pmt::cdr(message));
            const std::string refusal =
                is_pdu ? convert(pmt::car(message), pmt::cdr(message)) : "the message is not a PDU";
            if (!refusal.empty() && refused_++ == 0) {
                d_logger->warn("dropped a message: {}. Further drops are counted by "
                               "pdus_dropped(), and are not logged",
                               refusal);
            }
        });
    }

    // Converts and sends one PDU. Returns the reason why the PDU is invalid, or an empty string.
    virtual std::string convert(const pmt::pmt_t& metadata, const pmt::pmt_t& values) = 0;

    void send(const pmt::pmt_t& metadata, size_t bits) {
        const pmt::pmt_t packed = pmt::make_u8vector(bits / 8, 0);
        size_t bytes = 0;
        uint8_t* to = pmt::u8vector_writable_elements(packed, bytes);
        simd::code_kernels().pack(bits_.data(), bytes, to);
        message_port_pub(out_, pmt::cons(metadata, packed));
    }

    std::vector<uint8_t> bits_;
    std::atomic<uint64_t> refused_ = 0;

private:
    const pmt::pmt_t out_ = pmt::intern("out");
};

class PduEncoder : public pdu_encoder, public PduBlock {
public:
    explicit PduEncoder(const Code& code)
        : gr::block("pdu_encoder", no_stream(), no_stream()), encoder_(code) {}

    uint64_t pdus_dropped() const override { return refused_; }

private:
    std::string convert(const pmt::pmt_t& metadata, const pmt::pmt_t& values) override {
        size_t bytes = pmt::length(values);
        if (!pmt::is_u8vector(values) || bytes == 0 || bytes > kMaxPacketBytes) {
            return text("a PDU must contain from 1 to ", kMaxPacketBytes,
                        " bytes, but this PDU has ", bytes,
                        pmt::is_u8vector(values) ? " bytes" : " values of another type");
        }
        const uint8_t* packet = pmt::u8vector_elements(values, bytes);
        bits_.resize(encoder_.format().coded_bits(bytes));
        encoder_.encode_bytes(packet, bytes, bits_.data());
        send(metadata, bits_.size());
        return "";
    }

    PacketEncoder encoder_;
};

class PduDecoder : public pdu_decoder, public Advisable, public PduBlock {
public:
    explicit PduDecoder(const DecoderSettings& settings)
        : gr::block("pdu_decoder", no_stream(), no_stream()), format_(settings.parsed_code),
          decoder_(settings, d_logger), takes_bytes_(settings.value_size() == 1) {}

    uint64_t frames() const override { return decoder_.counts.frames; }
    uint64_t frames_failed() const override { return decoder_.counts.failed; }
    uint64_t frames_dropped() const override { return decoder_.counts.frames_dropped; }
    uint64_t pdus_dropped() const override { return refused_ + decoder_.counts.packets_dropped; }
    void advise_on_failure(const std::string& advice) override {
        decoder_.advice_on_failure = advice;
    }

private:
    std::string convert(const pmt::pmt_t& metadata, const pmt::pmt_t& values) override {
        const bool is_bytes = pmt::is_u8vector(values) || pmt::is_s8vector(values);
        if (takes_bytes_ ? !is_bytes : !pmt::is_f32vector(values)) {
            return takes_bytes_ ? "with int8_input or hard_input, a PDU must contain bytes"
                                : "a PDU must contain 32-bit floats (an f32vector). For a PDU with "
                                  "one byte per code bit, set int8_input or hard_input";
        }
        const size_t info_bits = 8 * format_.bytes_in(pmt::length(values)).value_or(0);
        if (info_bits == 0) {
            return format_.refusal(pmt::length(values));
        }
        const Decoder& decoder = decoder_.decoder();
        bits_.resize(decoder.frames_for(info_bits) * decoder.code().k());
        reports_.clear();
        size_t size = 0;
        decoder_.decode_packet(format_, pmt::uniform_vector_elements(values, size), info_bits,
                               bits_.data(), reports_);
        if (decoder_.accept(reports_.data(), reports_.size())) {
            pmt::pmt_t kept = pmt::make_dict();
            for_each_entry(metadata, [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
                kept = pmt::dict_add(kept, key, value);
            });
            send(decoder_.with_fields(kept, packet_report(reports_)), info_bits);
        } else {
            ++decoder_.counts.packets_dropped;
        }
        return "";
    }

    PacketFormat format_;
    CountingDecoder decoder_;
    bool takes_bytes_;
    std::vector<FrameReport> reports_;
};

} // namespace

pdu_encoder::sptr pdu_encoder::make(const std::string& code) {
    return gnuradio::make_block_sptr<PduEncoder>(parse_code(code));
}

pdu_decoder::sptr pdu_decoder::make(const std::string& code, const decoder_options& options,
                                    bool int8_input, bool drop_bad, bool hard_input) {
    return gnuradio::make_block_sptr<PduDecoder>(
        DecoderSettings(config_from(code, options, int8_input, hard_input, drop_bad)));
}

} // namespace gr::bmpgmdd
