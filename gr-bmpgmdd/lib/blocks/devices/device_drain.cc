#include "blocks/devices/downstream.h"
#include "blocks/devices/soapy_sink.h"
#include "blocks/radio.h"
#include "blocks/stream_block.h"

#include <atomic>
#include <chrono>
#include <climits>
#include <thread>

namespace gr::bmpgmdd {
namespace {

// A sink that goes by length tags drops whatever none covers, so a stream claims to be this long.
constexpr long kOpenEnded = LONG_MAX / 2;
constexpr size_t kSamplesAtOnce = 1 << 15;

double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

class DeviceDrain : public device_drain, public StreamBlock {
public:
    DeviceDrain()
        : gr::block("device_drain", one_stream(sizeof(gr_complex)),
                    one_stream(sizeof(gr_complex))) {
        set_frame(1, 1, 2 * kSamplesAtOnce);
    }

    uint64_t underflows() const override { return underflows_; }

    void set_pace_of(const framer::sptr& source, size_t samples_a_frame) override {
        note_frame_ = pace(source);
        set_frame(1, 1, std::min(2 * kSamplesAtOnce, samples_a_frame));
    }

    void forecast(int /*outputs*/, gr_vector_int& required) override {
        required[0] = run_.silence > 0 || (!run_.is_drained && input_has_ended()) ? 0 : 1;
    }

    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override {
        if (!std::exchange(run_.has_looked, true)) {
            run_.downstream = Downstream(*this);
        }
        auto* out = static_cast<gr_complex*>(output_items[0]);
        if (run_.silence == 0 && input_ends_after(0)) {
            plan_closing();
        }
        const size_t written = run_.silence > 0
                                   ? write_silence(outputs, out)
                                   : pass_on(static_cast<const gr_complex*>(input_items[0]),
                                             std::min(inputs[0], outputs), out);
        if (std::optional<DeviceQueue>& queue = run_.downstream.queue; queue && written > 0) {
            queue->write(written, now(), nitems_written(0) > run_.burst_start && run_.closing == 0);
            underflows_ = queue->underflows();
        }
        return static_cast<int>(written);
    }

private:
    void reset() override { run_ = Run(); }

    // Copies samples of one burst at most.
    size_t pass_on(const gr_complex* samples, size_t count, gr_complex* out) {
        for (const gr::tag_t& tag : input_tags(count)) {
            if (has_key(tag, kBurstStartTag)) {
                begin_burst(pmt::to_uint64(tag.value));
            } else if (has_key(tag, kFrameTag)) {
                note_frame_();
            } else if (has_key(tag, kBurstEndTag)) {
                count = tag.offset + 1 - nitems_read(0);
                run_.silence =
                    run_.padding.value_or(run_.downstream.padding_after(nitems_written(0) + count));
                if (run_.silence == 0) {
                    tag_at(count - 1, "tx_eob");
                }
                break;
            } else {
                add_item_tag(0, make_tag(nitems_written(0) + tag.offset - nitems_read(0), tag.key,
                                         tag.value));
            }
        }
        std::copy_n(samples, count, out);
        consume_each(static_cast<int>(count));
        return count;
    }

    void begin_burst(uint64_t samples) {
        run_.burst_start = nitems_written(0);
        const size_t padding = run_.downstream.padding_after(run_.burst_start + samples);
        run_.padding = samples == 0 ? std::nullopt : std::optional(padding);
        tag_at(0, kLengthTag,
               pmt::from_long(samples == 0 ? kOpenEnded : static_cast<long>(samples + padding)));
        tag_at(0, "tx_sob");
    }

    // The input has ended. Decides on more silence, on waiting, or that all has been sent.
    void plan_closing() {
        using Need = DeviceQueue::Need;
        const Downstream& downstream = run_.downstream;
        const Need need = run_.closing < downstream.closing_silence() ? Need::kSilence
                          : downstream.queue ? downstream.queue->need(run_.closing, now())
                                             : Need::kNothing;
        if (need == Need::kTime) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        } else if (need == Need::kSilence) {
            if (run_.closing == 0 && run_.padding) {
                tag_at(0, kLengthTag, pmt::from_long(kOpenEnded));
            }
            run_.silence = kSamplesAtOnce;
            run_.closing += kSamplesAtOnce;
        }
        run_.is_drained = need == Need::kNothing;
    }

    size_t write_silence(size_t room, gr_complex* out) {
        const size_t count = std::min(room, run_.silence);
        std::fill_n(out, count, 0);
        run_.silence -= count;
        if (run_.silence == 0 && run_.closing == 0) {
            tag_at(count - 1, "tx_eob");
        }
        return count;
    }

    void tag_at(size_t sample, const char* key, const pmt::pmt_t& value = pmt::PMT_T) {
        add_item_tag(0, make_tag(nitems_written(0) + sample, pmt::intern(key), value));
    }

    // All that starts afresh with the flowgraph.
    struct Run {
        bool has_looked = false;
        Downstream downstream;
        uint64_t burst_start = UINT64_MAX;
        std::optional<size_t> padding = 0; // after this burst, if its length is known
        size_t silence = 0;                // that is still to be written
        uint64_t closing = 0;              // the silence after the last burst
        bool is_drained = false;
    } run_;
    std::function<void()> note_frame_ = [] {};
    std::atomic<uint64_t> underflows_ = 0;
};

} // namespace

device_drain::sptr device_drain::make() { return gnuradio::make_block_sptr<DeviceDrain>(); }

} // namespace gr::bmpgmdd
