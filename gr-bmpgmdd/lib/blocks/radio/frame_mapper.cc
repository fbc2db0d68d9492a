#include "blocks/buffered_block.h"
#include "blocks/radio/modem.h"
#include "codes/code_string.h"
#include "radio/air_frame.h"
#include "radio/air_signal.h"

namespace gr::bmpgmdd {
namespace {

class FrameMapper : public BufferedBlock<uint8_t> {
public:
    explicit FrameMapper(air::FrameShape shape)
        : gr::block("frame_mapper", one_stream(1), one_stream(sizeof(gr_complex))),
          BufferedBlock(sizeof(gr_complex)), shape_(std::move(shape)),
          before_(shape_.before_burst()), after_(shape_.after_burst()) {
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
    }

    size_t take(const uint8_t* bits, size_t count) override {
        const size_t taken = std::min(count, shape_.code_bits() - bits_.size());
        for (const gr::tag_t& tag : sorted_tags(nitems_read(0), nitems_read(0) + taken)) {
            if (pmt::eqv(tag.key, pmt::intern(kBurstStartTag))) {
                burst_frames_ = pmt::to_uint64(tag.value);
            }
            ends_burst_ |= pmt::eqv(tag.key, pmt::intern(kBurstEndTag));
        }
        bits_.insert(bits_.end(), bits, bits + taken);
        if (bits_.size() == shape_.code_bits()) {
            send_frame();
        }
        return taken;
    }

    void send_frame() {
        if (burst_frames_) {
            tag(kBurstStartTag, 0, pmt::from_uint64(burst_symbols(*burst_frames_)));
            send(before_);
        }
        shape_.write_frame(bits_.data(), outbox_.append<gr_complex>(shape_.length()));
        if (ends_burst_) {
            send(after_);
            tag(kBurstEndTag, outbox_.size() - 1, pmt::PMT_T);
        }
        clear_frame();
    }

    // 0 if the burst is endless, or as good as that.
    uint64_t burst_symbols(uint64_t frames) const {
        return frames == 0 || frames > 1 << 24
                   ? 0
                   : before_.size() + frames * shape_.length() + after_.size();
    }

    void tag(const char* key, size_t symbol, const pmt::pmt_t& value) {
        outbox_.add_tag(make_tag(nitems_written(0) + symbol, pmt::intern(key), value));
    }

    void send(const Samples& symbols) {
        std::copy(symbols.begin(), symbols.end(), outbox_.append<gr_complex>(symbols.size()));
    }

    air::FrameShape shape_;
    Samples before_;
    Samples after_;
    std::vector<uint8_t> bits_;
    std::optional<uint64_t> burst_frames_; // if the frame in hand starts a burst
    bool ends_burst_ = false;
};

} // namespace

gr::block_sptr frame_mapper(const std::string& code, int bits_per_symbol, int air) {
    return gnuradio::make_block_sptr<FrameMapper>(
        air::FrameShape(parse_code(code).n(), bits_per_symbol, air));
}

std::string code_on_air(const std::string& code, int air) {
    return code_string(air::code_on_air(parse_code(code), air));
}

} // namespace gr::bmpgmdd
