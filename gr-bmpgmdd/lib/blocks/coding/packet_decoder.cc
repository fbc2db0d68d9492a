#include "blocks/coding/decoder_block.h"
#include "blocks/packet_block.h"

namespace gr::bmpgmdd {
namespace {

// A packet with more soft values than this is decoded in parts as it arrives, because its soft
// values need far more memory than its decoded bits.
constexpr size_t kMostValuesHeld = size_t{1} << 20;

class PacketDecoderBlock : public DecoderBlock<PacketBlock> {
public:
    explicit PacketDecoderBlock(const DecoderSettings& settings)
        : gr::block("product_decoder", one_stream(static_cast<int>(settings.value_size())),
                    one_stream(1)),
          DecoderBlock(settings, Port{1, settings.value_size()}, Port{1, 1, settings.is_packed()},
                       settings.tag),
          format_(settings.parsed_code), n_(settings.parsed_code.n()),
          k_(settings.parsed_code.k()) {}

private:
    std::string begin_packet(uint64_t values) override {
        info_bits_ = 8 * format_.bytes_in(values).value_or(0);
        early_bits_.clear();
        reports_.clear();
        return info_bits_ > 0 ? "" : format_.refusal(values);
    }

    size_t take_part() override {
        const size_t values = in_.end() - in_.first();
        if (values < kMostValuesHeld) {
            return 0;
        }
        const size_t done = early_bits_.size();
        const size_t frames = std::min(values / n_, (info_bits_ - done) / k_);
        early_bits_.resize(done + frames * k_);
        decoder_.decode_packet(format_, in_.at(in_.first(), frames * n_), frames * k_,
                               early_bits_.data() + done, reports_);
        return frames * n_;
    }

    size_t end_packet(const uint8_t* rest, size_t /*values*/) override {
        uint8_t* bits = out_.reserve(decoder_.decoder().frames_for(info_bits_) * k_);
        bits = std::copy(early_bits_.begin(), early_bits_.end(), bits);
        decoder_.decode_packet(format_, rest, info_bits_ - early_bits_.size(), bits, reports_);
        const FrameReport report = packet_report(reports_);
        if (has_listener()) {
            publish(report);
        }
        if (!decoder_.accept(reports_.data(), reports_.size())) {
            ++decoder_.counts.packets_dropped;
            return 0;
        }
        tag_report(0, report);
        return info_bits_;
    }

    void on_dropped(uint64_t values, bool is_a_packet) override {
        decoder_.counts.items_dropped += values;
        decoder_.counts.packets_dropped += is_a_packet ? 1 : 0;
    }

    PacketFormat format_;
    size_t n_;
    size_t k_;
    size_t info_bits_ = 0;
    std::vector<uint8_t> early_bits_;
    std::vector<FrameReport> reports_;
};

} // namespace

product_decoder::sptr make_packet_decoder(const DecoderSettings& settings) {
    return gnuradio::make_block_sptr<PacketDecoderBlock>(settings);
}

} // namespace gr::bmpgmdd
