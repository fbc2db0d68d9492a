#include "blocks/buffered_block.h"
#include "blocks/modem/observation_tag.h"
#include "blocks/radio.h"
#include "codes/code_string.h"
#include "codes/layout.h"
#include "link/channel_errors.h"
#include "modem/rx/demodulator.h"
#include "modem/rx/frame_finder.h"

#include <atomic>

namespace gr::bmpgmdd {
namespace {

// The SNR of a frame is reported for this many symbols after the frame's end. That is longer than
// the end of a burst plus the silence that usually follows a burst in a recording.
constexpr uint64_t kSnrLifetime = 8192;

// The reported SNR is at least -30 dB, because a frame of digital silence would give an arbitrary
// value.
constexpr double kLeastSnr = 1e-3;

class FrameSynchroniser : public frame_synchroniser, public BufferedBlock<gr_complex> {
public:
    FrameSynchroniser(const Code& code, int bits_per_symbol)
        : gr::block("frame_synchroniser", one_stream(sizeof(gr_complex)),
                    one_stream(sizeof(float))),
          BufferedBlock(sizeof(float)), n_(code.n()), bytes_(code.k() / 8),
          bits_per_symbol_(bits_per_symbol), finder_(n_, bits_per_symbol),
          from_format_1_(code, waveform::transmitted_code(code, 2)) {
        set_frame(1, bits_per_symbol, 1 << 16);
        message_port_register_out(port_);
    }

    void take_only(int version) override { only_version_ = version; }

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
            if (only_version_ && frame->version != only_version_) {
                continue;
            }
            const size_t first = outbox_.size();
            FrameObservation observed;
            if (frame->has_damaged_header()) {
                *outbox_.append<float>(llrs_of(observed)) = 0;
            } else {
                observed = take_frame(*frame);
            }
            tag_output(first, kObservationTag, tag_value_of(observed));
        }
        locked_ = finder_.locked();
        preambles_ = finder_.preambles();
    }

    FrameObservation take_frame(FoundFrame& frame) {
        const waveform::FrameShape& shape =
            frame.mode ? frame.mode->shape : finder_.shape(frame.version);
        auto* llrs = outbox_.append<float>(shape.code_bits());
        Demodulated seen = demodulate(frame, shape, llrs);
        finder_.follow(seen.cfo);
        // The symbols give the CFO only modulo the symbol rate. The coarse CFO resolves the
        // ambiguity.
        cfo_ = coarse_cfo_ +
               std::remainder((frame.was_inverted ? -seen.cfo : seen.cfo) - coarse_cfo_, 1);
        snr_ = std::max(kLeastSnr, seen.snr);
        if (!pmt::is_null(message_subscribers(port_))) {
            message_port_pub(port_, pmt::cons(pmt::make_dict(),
                                              pmt::init_c32vector(seen.shown.size(), seen.shown)));
        }
        return observe(frame, shape, std::move(seen.part_snrs), llrs);
    }

    FrameObservation observe(const FoundFrame& frame, const waveform::FrameShape& shape,
                             std::vector<float> part_snrs, const float* llrs) const {
        FrameObservation seen;
        seen.version = frame.version;
        if (frame.mode) {
            frame.mode->code.copy(seen.code.data(), seen.code.size() - 1);
        }
        seen.bits_per_symbol = shape.bits_per_symbol();
        seen.bytes = frame.mode ? frame.mode->frame_bytes : bytes_;
        seen.code_bits = shape.code_bits();
        seen.symbols = shape.length();
        seen.start = frame.start;
        seen.snr = snr_;
        std::sort(part_snrs.begin(), part_snrs.end());
        seen.low_snr = part_snrs[part_snrs.size() / 10];
        seen.high_snr = part_snrs[part_snrs.size() - 1 - part_snrs.size() / 10];
        seen.word_snr = frame.word_snr;
        seen.cfo = cfo_;
        seen.clock_offset = clock_offset_;
        seen.expected_error_rate = expected_error_rate(llrs, shape.code_bits());
        seen.lacks_end = frame.lacks_end;
        return seen;
    }

    Demodulated demodulate(FoundFrame& frame, const waveform::FrameShape& shape,
                           float* llrs) const {
        if (frame.version > 1) {
            return demodulate_by_pilots(shape, std::move(frame.symbols), frame.cfo, frame.cfo_place,
                                        llrs);
        }
        std::vector<float> as_sent(n_);
        Demodulated seen =
            demodulate_blindly(shape, std::move(frame.symbols), frame.cfo, as_sent.data());
        from_format_1_.apply(as_sent.data(), llrs);
        return seen;
    }

    const pmt::pmt_t port_ = pmt::intern("symbols");
    // These three describe the frames of formats 1 and 2.
    size_t n_;
    size_t bytes_;
    int bits_per_symbol_;
    std::optional<int> only_version_;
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
