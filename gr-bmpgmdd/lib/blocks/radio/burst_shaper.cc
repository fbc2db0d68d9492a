#include "blocks/buffered_block.h"
#include "blocks/radio/downstream.h"
#include "blocks/radio/modem.h"
#include "blocks/radio/soapy_sink.h"
#include "radio/pulse_shaper.h"

#include <atomic>
#include <chrono>
#include <climits>
#include <thread>
#include <utility>

namespace gr::bmpgmdd {
namespace {

// A sink that goes by length tags drops whatever none covers, so a stream claims to be this long.
constexpr long kOpenEnded = LONG_MAX / 2;

constexpr size_t kSamplesAtOnce = 1 << 15;

double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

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
        if (!std::exchange(has_looked_, true)) {
            downstream_ = Downstream(*this);
        }
        const int written = BufferedBlock::general_work(outputs, inputs, input_items, output_items);
        if (std::optional<DeviceQueue>& queue = downstream_.queue; queue && written > 0) {
            queue->write(written, now(), nitems_written(0) > burst_start_ && closed_ == 0);
            underflows_ = queue->underflows();
        }
        return written;
    }

private:
    void reset() override {
        BufferedBlock::reset();
        has_looked_ = false;
        burst_start_ = UINT64_MAX;
        closed_ = 0;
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
        padding_ = another_follows ? 0 : downstream_.padding_after(burst_start_ + samples);
        tag_start(is_open_ended_ ? kOpenEnded : static_cast<long>(samples + padding_));
        outbox_.add_tag(make_tag(burst_start_, pmt::intern("tx_sob"), pmt::PMT_T));
    }

    void end_burst() {
        const std::vector<gr_complex> zeros(shaper_.span());
        shape(zeros.data(), zeros.size());
        add_silence(is_open_ended_ ? downstream_.padding_after(nitems_written(0) + outbox_.size())
                                   : padding_);
        const uint64_t last = nitems_written(0) + outbox_.size() - 1;
        outbox_.add_tag(make_tag(last, pmt::intern("tx_eob"), pmt::PMT_T));
    }

    bool flush() override {
        using Need = DeviceQueue::Need;
        if (!outbox_.empty()) {
            return false;
        }
        const Need need = closed_ < downstream_.closing_silence() ? Need::kSilence
                          : downstream_.queue ? downstream_.queue->need(closed_, now())
                                              : Need::kNothing;
        if (need == Need::kTime) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        } else if (need == Need::kSilence) {
            if (closed_ == 0 && !is_open_ended_) {
                tag_start(kOpenEnded);
            }
            add_silence(kSamplesAtOnce);
            closed_ += kSamplesAtOnce;
        }
        return need == Need::kNothing;
    }

    void tag_start(long length) {
        outbox_.add_tag(
            make_tag(nitems_written(0), pmt::intern(kLengthTag), pmt::from_long(length)));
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
    Downstream downstream_;
    uint64_t closed_ = 0; // the silence after the last burst
    std::atomic<uint64_t> underflows_ = 0;
};

} // namespace

burst_shaper::sptr burst_shaper::make(const std::vector<float>& pulse, size_t phases, double sps) {
    return gnuradio::make_block_sptr<BurstShaper>(pulse, phases, sps);
}

} // namespace gr::bmpgmdd
