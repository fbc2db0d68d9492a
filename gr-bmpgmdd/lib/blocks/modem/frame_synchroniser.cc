#include "blocks/buffered_block.h"
#include "blocks/radio.h"
#include "codes/code_string.h"
#include "codes/layout.h"
#include "link/channel_errors.h"
#include "link/frame.h"
#include "modem/rx/demodulator.h"
#include "modem/rx/frame_finder.h"

#include <atomic>

namespace gr::bmpgmdd {
namespace {

// The SNR of a frame is shown for this many symbols after its end. That outlasts the end of a burst
// and the silence that a recording usually has behind it.
constexpr uint64_t kSnrLifetime = 8192;

// No frame can measure less than -30 dB. A frame of digital silence would give any number.
constexpr double kLeastSnr = 1e-3;

class FrameSynchroniser : public frame_synchroniser, public BufferedBlock<gr_complex> {
public:
    FrameSynchroniser(const Code& code, int bits_per_symbol)
        : gr::block("frame_synchroniser", one_stream(sizeof(gr_complex)),
                    one_stream(sizeof(float))),
          BufferedBlock(sizeof(float)), n_(code.n()), bits_per_symbol_(bits_per_symbol),
          finder_(n_, bits_per_symbol),
          from_format_1_(code, waveform::transmitted_code(code, link::kNewestVersion)) {
        set_frame(1, bits_per_symbol, 1 << 16);
        message_port_register_out(port_);
    }

    bool locked() const override { return locked_; }
    uint64_t preambles() const override { return preambles_; }
    double snr() const override { return snr_; }
    double cfo() const override { return cfo_; }

private:
    void reset() override {
        BufferedBlock::reset();
        finder_ = FrameFinder(n_, bits_per_symbol_);
        locked_ = false;
        snr_ = coarse_cfo_ = clock_offset_ = 0;
    }

    size_t take(const gr_complex* symbols, size_t count) override {
        for (const gr::tag_t& tag : input_tags(count)) {
            if (tag.offset > nitems_read(0)) {
                count = tag.offset - nitems_read(0);
                break;
            }
            if (has_key(tag, kCoarseCfoTag)) {
                coarse_cfo_ = pmt::to_double(tag.value);
            } else if (has_key(tag, kClockOffsetTag)) {
                clock_offset_ = pmt::to_double(tag.value);
            }
        }
        finder_.push(symbols, count);
        take_frames();
        if (!locked_ && finder_.symbols_since_frame() > kSnrLifetime) {
            snr_ = 0;
        }
        return count;
    }

    bool flush() override {
        finder_.flush();
        take_frames();
        return true;
    }

    void take_frames() {
        while (std::optional<FoundFrame> frame = finder_.next()) {
            auto* llrs = outbox_.append<float>(n_);
            const Demodulated seen = demodulate(*frame, llrs);
            finder_.follow(seen.cfo);
            // The symbols show the CFO but for whole symbol rates, and the coarse CFO has those.
            cfo_ = coarse_cfo_ +
                   std::remainder((frame->was_inverted ? -seen.cfo : seen.cfo) - coarse_cfo_, 1);
            snr_ = std::max(kLeastSnr, seen.snr);
            const FrameObservation observed = observe(*frame, llrs);
            tag_output(outbox_.size() - n_, kObservationTag,
                       pmt::make_blob(&observed, sizeof(observed)));
            if (!pmt::is_null(message_subscribers(port_))) {
                message_port_pub(port_,
                                 pmt::cons(pmt::make_dict(),
                                           pmt::init_c32vector(seen.shown.size(), seen.shown)));
            }
        }
        locked_ = finder_.locked();
        preambles_ = finder_.preambles();
    }

    FrameObservation observe(const FoundFrame& frame, const float* llrs) const {
        FrameObservation seen;
        seen.start = frame.start;
        seen.snr = snr_;
        observe_fading(llrs, n_, bits_per_symbol_, seen);
        seen.word_snr = frame.word_snr;
        seen.cfo = cfo_;
        seen.clock_offset = clock_offset_;
        seen.expected_error_rate = expected_error_rate(llrs, n_);
        seen.lacks_end = frame.lacks_end;
        return seen;
    }

    Demodulated demodulate(FoundFrame& frame, float* llrs) const {
        const waveform::FrameShape& shape = finder_.shape(frame.version);
        if (frame.version == 2) {
            return demodulate_by_pilots(shape, std::move(frame.symbols), frame.cfo,
                                        frame.cfo_is_at_end, llrs);
        }
        std::vector<float> as_sent(n_);
        Demodulated seen =
            demodulate_blindly(shape, std::move(frame.symbols), frame.cfo, as_sent.data());
        from_format_1_.apply(as_sent.data(), llrs);
        return seen;
    }

    const pmt::pmt_t port_ = pmt::intern("symbols");
    size_t n_;
    int bits_per_symbol_;
    FrameFinder finder_;
    Reordering from_format_1_;
    double coarse_cfo_ = 0;
    double clock_offset_ = 0;
    std::atomic<bool> locked_ = false;
    std::atomic<uint64_t> preambles_ = 0;
    std::atomic<double> snr_ = 0, cfo_ = 0;
};

} // namespace

frame_synchroniser::sptr frame_synchroniser::make(const std::string& code, int bits_per_symbol) {
    return gnuradio::make_block_sptr<FrameSynchroniser>(parse_code(code), bits_per_symbol);
}

} // namespace gr::bmpgmdd
