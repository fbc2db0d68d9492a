#include "blocks/buffered_block.h"
#include "blocks/radio/modem.h"
#include "blocks/radio/soapy_sink.h"
#include "radio/device_queue.h"
#include "radio/pulse_shaper.h"
#include "simd/matrix.h"

#include <atomic>
#include <chrono>
#include <climits>
#include <thread>
#include <utility>

namespace gr::bmpgmdd {
namespace {

// A sink that goes by length tags drops whatever none covers, so a stream claims to be this long.
constexpr long kOpenEnded = LONG_MAX / 2;

// gr-soapy never initialises its count of a burst's samples, so with length tags it may drop the
// first burst, and all that it can see behind it. This many zeros go ahead, alone.
constexpr size_t kPrimer = 1;

constexpr size_t kSamplesAtOnce = 1 << 15;

class BurstShaper : public burst_shaper, public BufferedBlock<gr_complex> {
public:
    BurstShaper(const std::vector<float>& pulse, size_t phases, double sps)
        : gr::block("burst_shaper", one_stream(sizeof(gr_complex)), one_stream(sizeof(gr_complex))),
          BufferedBlock(sizeof(gr_complex)), shaper_(pulse, phases, sps),
          symbols_at_once_(kSamplesAtOnce / shaper_.samples_in(1)) {
        set_frame(symbols_at_once_, shaper_.samples_in(symbols_at_once_), 2);
    }

    uint64_t underflows() const override { return underflows_; }

    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override {
        if (!std::exchange(has_looked_, true) && (sink_ = find_soapy_sink(*this))) {
            queue_.emplace(sink_->sample_rate, sink_->buffer);
            tag_start(kPrimer);
            add_silence(kPrimer);
        } else if (sink_ && nitems_written(0) == kPrimer && !has_waited_) {
            await_primer();
        }
        const int written = BufferedBlock::general_work(outputs, inputs, input_items, output_items);
        if (queue_ && written > 0) {
            const std::chrono::duration<double> now =
                std::chrono::steady_clock::now().time_since_epoch();
            queue_->write(written, now.count(), nitems_written(0) > burst_start_ && closed_ == 0);
            underflows_ = queue_->underflows();
        }
        return written;
    }

private:
    void reset() override {
        BufferedBlock::reset();
        queue_.reset();
        has_looked_ = has_waited_ = false;
        burst_start_ = UINT64_MAX;
        closed_ = 0;
    }

    void await_primer() {
        has_waited_ = true;
        for (int tries = 0; tries < 100 && sink_->block->nitems_read(0) == 0; ++tries) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }

    // Takes symbols of one burst at most.
    size_t take(const gr_complex* symbols, size_t count) override {
        const std::vector<gr::tag_t> tags = sorted_tags(nitems_read(0), nitems_read(0) + count);
        count = std::min(count, symbols_at_once_);
        for (const gr::tag_t& tag : tags) {
            const size_t at = tag.offset - nitems_read(0);
            if (at == 0 && pmt::eqv(tag.key, start_key_)) {
                // The tags are this burst's start, its end, and the next one's start.
                begin_burst(pmt::to_uint64(tag.value), tags.size() > 2);
            } else if (at < count && pmt::eqv(tag.key, end_key_)) {
                shape(symbols, at + 1);
                end_burst();
                return at + 1;
            }
        }
        shape(symbols, count);
        return count;
    }

    void shape(const gr_complex* symbols, size_t count) {
        shaper_.push(symbols, count, outbox_.append<gr_complex>(shaper_.samples_for(count)));
    }

    void begin_burst(uint64_t symbols, bool another_follows) {
        shaper_.restart();
        burst_start_ = nitems_written(0);
        is_open_ended_ = symbols == 0;
        const uint64_t samples = shaper_.samples_in(symbols + shaper_.span());
        padding_ = another_follows ? 0 : padding_after(burst_start_ + samples);
        tag_start(is_open_ended_ ? kOpenEnded : static_cast<long>(samples + padding_));
        outbox_.add_tag(make_tag(burst_start_, pmt::intern("tx_sob"), pmt::PMT_T));
    }

    // Some drivers send only whole buffers, and would keep the end of the burst for the next.
    size_t padding_after(uint64_t samples) const {
        const uint64_t end = samples - kPrimer;
        return !sink_                ? 0
               : sink_->is_resampled ? sink_->buffer
                                     : simd::padded(end, sink_->buffer) - end;
    }

    void end_burst() {
        const std::vector<gr_complex> zeros(shaper_.span());
        shape(zeros.data(), zeros.size());
        add_silence(is_open_ended_ ? padding_after(nitems_written(0) + outbox_.size()) : padding_);
        const uint64_t last = nitems_written(0) + outbox_.size() - 1;
        outbox_.add_tag(make_tag(last, pmt::intern("tx_eob"), pmt::PMT_T));
    }

    bool flush() override {
        if (!queue_ || queue_->is_flushed_by(closed_)) {
            return true;
        }
        if (outbox_.empty()) {
            if (closed_ == 0 && !is_open_ended_) {
                tag_start(kOpenEnded);
            }
            add_silence(kSamplesAtOnce);
            closed_ += kSamplesAtOnce;
        }
        return false;
    }

    void tag_start(long length) {
        outbox_.add_tag(
            make_tag(nitems_written(0), pmt::intern("packet_len"), pmt::from_long(length)));
    }

    void add_silence(size_t count) { std::fill_n(outbox_.append<gr_complex>(count), count, 0); }

    const pmt::pmt_t start_key_ = pmt::intern(kBurstStartTag);
    const pmt::pmt_t end_key_ = pmt::intern(kBurstEndTag);
    PulseShaper shaper_;
    size_t symbols_at_once_;
    uint64_t burst_start_ = 0;
    bool is_open_ended_ = false;
    size_t padding_ = 0;

    bool has_looked_ = false;
    bool has_waited_ = false;
    std::optional<SoapySink> sink_;
    std::optional<DeviceQueue> queue_;
    uint64_t closed_ = 0; // the silence after the last burst
    std::atomic<uint64_t> underflows_ = 0;
};

} // namespace

burst_shaper::sptr burst_shaper::make(const std::vector<float>& pulse, size_t phases, double sps) {
    return gnuradio::make_block_sptr<BurstShaper>(pulse, phases, sps);
}

} // namespace gr::bmpgmdd
