#include "blocks/buffered_block.h"
#include "blocks/radio/modem.h"
#include "codes/code_string.h"
#include "radio/air_format.h"

namespace gr::bmpgmdd {
namespace {

class FrameMapper : public BufferedBlock<uint8_t> {
public:
    FrameMapper(size_t n, int bits_per_symbol)
        : gr::block("frame_mapper", one_stream(1), one_stream(sizeof(gr_complex))),
          BufferedBlock(sizeof(gr_complex)), n_(n), bits_per_symbol_(bits_per_symbol),
          symbols_(air::symbols_per_frame(n, bits_per_symbol)),
          scrambler_(air::scrambler(2 * std::max(symbols_, air::kIdleSymbols))) {
        set_frame(n, symbols_ + air::kSyncSymbols, 1);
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
        const size_t taken = std::min(count, n_ - bits_.size());
        for (const gr::tag_t& tag : sorted_tags(nitems_read(0), nitems_read(0) + taken)) {
            if (pmt::eqv(tag.key, pmt::intern(kBurstStartTag))) {
                burst_frames_ = pmt::to_uint64(tag.value);
            }
            ends_burst_ |= pmt::eqv(tag.key, pmt::intern(kBurstEndTag));
        }
        bits_.insert(bits_.end(), bits, bits + taken);
        if (bits_.size() == n_) {
            send_frame();
        }
        return taken;
    }

    void send_frame() {
        if (burst_frames_) {
            tag(kBurstStartTag, 0, pmt::from_uint64(burst_symbols(*burst_frames_)));
            send_symbols({}, air::kIdleSymbols);
        }
        const auto& word = air::sync_word();
        std::copy(word.begin(), word.end(), outbox_.append<gr_complex>(word.size()));
        send_symbols(bits_, symbols_);
        if (ends_burst_) {
            send_symbols({}, air::kIdleSymbols);
            tag(kBurstEndTag, outbox_.size() - 1, pmt::PMT_T);
        }
        clear_frame();
    }

    // 0 if the burst is endless, or as good as that.
    uint64_t burst_symbols(uint64_t frames) const {
        return frames == 0 || frames > 1 << 24
                   ? 0
                   : frames * (air::kSyncSymbols + symbols_) + 2 * air::kIdleSymbols;
    }

    void tag(const char* key, size_t symbol, const pmt::pmt_t& value) {
        outbox_.add_tag(make_tag(nitems_written(0) + symbol, pmt::intern(key), value));
    }

    // Zeros follow the given bits.
    void send_symbols(const std::vector<uint8_t>& bits, size_t count) {
        const float level = 1 / std::sqrt(static_cast<float>(bits_per_symbol_));
        const auto axis = [&](size_t i) {
            const int bit = (i < bits.size() ? bits[i] & 1 : 0) ^ scrambler_[i];
            return level * static_cast<float>(2 * bit - 1);
        };
        auto* symbols = outbox_.append<gr_complex>(count);
        for (size_t i = 0; i < count; ++i) {
            symbols[i] = bits_per_symbol_ == 1 ? gr_complex(axis(i))
                                               : gr_complex(axis(2 * i), axis(2 * i + 1));
        }
    }

    size_t n_;
    int bits_per_symbol_;
    size_t symbols_;
    std::vector<uint8_t> scrambler_;
    std::vector<uint8_t> bits_;
    std::optional<uint64_t> burst_frames_; // if the frame in hand starts a burst
    bool ends_burst_ = false;
};

} // namespace

gr::block_sptr frame_mapper(const std::string& code, int bits_per_symbol) {
    return gnuradio::make_block_sptr<FrameMapper>(parse_code(code).n(), bits_per_symbol);
}

} // namespace gr::bmpgmdd
