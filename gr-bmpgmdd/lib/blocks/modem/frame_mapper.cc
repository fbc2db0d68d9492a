#include "blocks/buffered_block.h"
#include "blocks/radio.h"
#include "codes/code_string.h"
#include "modem/tx/mapper.h"

namespace gr::bmpgmdd {
namespace {

class FrameMapper : public BufferedBlock<uint8_t> {
public:
    explicit FrameMapper(waveform::FrameShape shape)
        : gr::block("frame_mapper", one_stream(1), one_stream(sizeof(gr_complex))),
          BufferedBlock(sizeof(gr_complex)), shape_(std::move(shape)), head_(burst_head(shape_)),
          tail_(burst_tail(shape_)) {
        set_frame(shape_.code_bits(), shape_.length(), 2);
    }

private:
    void reset() override {
        BufferedBlock::reset();
        clear_frame();
    }

    void clear_frame() {
        bits_.clear();
        burst_frames_.reset();
        ends_burst_ = false;
        other_tags_.clear();
    }

    size_t take(const uint8_t* bits, size_t count) override {
        const size_t taken = std::min(count, shape_.code_bits() - bits_.size());
        for (const gr::tag_t& tag : input_tags(taken)) {
            if (has_key(tag, kBurstStartTag)) {
                burst_frames_ = pmt::to_uint64(tag.value);
            } else if (has_key(tag, kBurstEndTag)) {
                ends_burst_ = true;
            } else {
                other_tags_.push_back(tag);
            }
        }
        bits_.insert(bits_.end(), bits, bits + taken);
        if (bits_.size() == shape_.code_bits()) {
            send_frame();
        }
        return taken;
    }

    void send_frame() {
        for (const gr::tag_t& tag : other_tags_) {
            tag_output(0, tag.key, tag.value);
        }
        if (burst_frames_) {
            tag_output(0, kBurstStartTag, pmt::from_uint64(burst_symbols(*burst_frames_)));
            send(head_);
        }
        map_frame(shape_, bits_.data(), outbox_.append<gr_complex>(shape_.length()));
        if (ends_burst_) {
            send(tail_);
            tag_output(outbox_.size() - 1, kBurstEndTag);
        }
        clear_frame();
    }

    // 0 if the burst is endless, or as good as that.
    uint64_t burst_symbols(uint64_t frames) const {
        return frames == 0 || frames > 1 << 24
                   ? 0
                   : head_.size() + frames * shape_.length() + tail_.size();
    }

    void send(const Samples& symbols) {
        std::copy(symbols.begin(), symbols.end(), outbox_.append<gr_complex>(symbols.size()));
    }

    waveform::FrameShape shape_;
    Samples head_;
    Samples tail_;
    std::vector<uint8_t> bits_;
    std::optional<uint64_t> burst_frames_; // if the frame in hand starts a burst
    bool ends_burst_ = false;
    std::vector<gr::tag_t> other_tags_;
};

} // namespace

gr::block_sptr frame_mapper(const std::string& code, int bits_per_symbol, int format) {
    return gnuradio::make_block_sptr<FrameMapper>(
        waveform::FrameShape(parse_code(code).n(), bits_per_symbol, format));
}

std::string transmitted_code(const std::string& code, int format) {
    return code_string(waveform::transmitted_code(parse_code(code), format));
}

} // namespace gr::bmpgmdd
