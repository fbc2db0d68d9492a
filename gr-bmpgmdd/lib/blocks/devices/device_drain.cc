#include "blocks/devices/downstream.h"
#include "blocks/link/framer.h"
#include "blocks/radio.h"

#include <atomic>
#include <chrono>
#include <set>
#include <thread>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kSamplesAtOnce = 1 << 15;

class DeviceDrain : public device_drain, public StreamBlock {
public:
    explicit DeviceDrain(uint64_t pad_to)
        : gr::block("device_drain", one_stream(sizeof(gr_complex)), one_stream(sizeof(gr_complex))),
          pad_to_(pad_to) {
        set_frame(1, 1, 2 * kSamplesAtOnce);
    }

    uint64_t underflows() const override { return underflows_; }

    void set_pace_of(const framer::sptr& source, size_t samples_per_frame) override {
        const auto paced = std::dynamic_pointer_cast<Framer>(source);
        paced->pace();
        framer_ = paced;
        set_frame(1, 1, std::min(2 * kSamplesAtOnce, samples_per_frame));
    }

    void forecast(int /*outputs*/, gr_vector_int& required) override {
        required[0] = run_.silence > 0 || (!run_.is_drained && input_has_ended()) ? 0 : 1;
    }

    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override {
        Downstream& downstream = run_.downstream ? *run_.downstream : look_downstream();
        auto* out = static_cast<gr_complex*>(output_items[0]);
        if (run_.silence == 0 && input_ends_after(0)) {
            plan_closing(downstream);
        }
        const size_t written =
            run_.silence > 0 ? write_silence(outputs, out)
                             : pass_on(downstream, static_cast<const gr_complex*>(input_items[0]),
                                       std::min(inputs[0], outputs), out);
        downstream.tag_lengths_up_to(nitems_written(0) + written);
        if (std::optional<DeviceQueue>& queue = downstream.queue; queue && written > 0) {
            queue->write(written, steady_seconds(),
                         nitems_written(0) > run_.burst_start && run_.closing == 0);
            underflows_ = queue->underflows();
        }
        return static_cast<int>(written);
    }

private:
    void reset() override { run_ = Run(); }

    Downstream& look_downstream() {
        Downstream& downstream = run_.downstream.emplace(*this, pad_to_);
        if (downstream.has_soapy_length_tag()) {
            warn_once(
                "leave the Soapy sink's Length Tag Name empty. With a length tag, gr-soapy drops a "
                "burst if the burst's first write times out, and no counter shows the loss");
        }
        return downstream;
    }

    void warn_once(const std::string& warning) {
        if (warnings_.insert(warning).second) {
            d_logger->warn("{}", warning);
        }
    }

    // Copies samples up to the end of the current burst at most, and returns their number.
    size_t pass_on(Downstream& downstream, const gr_complex* samples, size_t count,
                   gr_complex* out) {
        for (const gr::tag_t& tag : input_tags(count)) {
            if (has_key(tag, kBurstStartTag)) {
                begin_burst(downstream, pmt::to_uint64(tag.value));
            } else if (has_key(tag, kFrameTag)) {
                if (const auto source = framer_.lock()) {
                    // gr-soapy cannot end a burst before the length that its length tag announced.
                    source->note_sent(!downstream.has_soapy_length_tag());
                }
            } else if (has_key(tag, kBurstEndTag)) {
                count = tag.offset + 1 - nitems_read(0);
                run_.silence = downstream.padding_of(run_.burst_start, nitems_written(0) + count);
                if (run_.silence == 0) {
                    tag_at(count - 1, "tx_eob");
                }
                break;
            } else {
                pass_metadata(downstream, tag);
            }
        }
        std::copy_n(samples, count, out);
        consume_each(static_cast<int>(count));
        return count;
    }

    void pass_metadata(const Downstream& downstream, const gr::tag_t& tag) {
        if (downstream.has_soapy_sink() && (has_key(tag, "tx_time") || has_key(tag, "tx_freq"))) {
            warn_once("gr-soapy ignores tx_time and tx_freq, so a PDU with this metadata is sent "
                      "immediately, on the sink's own frequency. gr-uhd supports both keys");
        }
        add_item_tag(0,
                     make_tag(nitems_written(0) + tag.offset - nitems_read(0), tag.key, tag.value));
    }

    // `samples` is 0 if the burst's length is not known.
    void begin_burst(Downstream& downstream, uint64_t samples) {
        run_.burst_start = nitems_written(0);
        const uint64_t end = run_.burst_start + samples;
        downstream.begin_burst(samples == 0 ? LengthTags::kEndless
                                            : end + downstream.padding_of(run_.burst_start, end));
        tag_at(0, "tx_sob");
    }

    // After the input has ended, decides whether to write more silence, to wait, or to finish.
    void plan_closing(Downstream& downstream) {
        using Need = DeviceQueue::Need;
        const Need need = run_.closing < downstream.closing_silence() ? Need::kSilence
                          : downstream.queue
                              ? downstream.queue->need(run_.closing, steady_seconds())
                              : Need::kNothing;
        if (need == Need::kTime) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        } else if (need == Need::kSilence) {
            downstream.begin_closing();
            run_.silence = kSamplesAtOnce;
            run_.closing += kSamplesAtOnce;
        }
        run_.is_drained = need == Need::kNothing;
    }

    size_t write_silence(size_t room, gr_complex* out) {
        const size_t count = std::min<uint64_t>(room, run_.silence);
        std::fill_n(out, count, 0);
        run_.silence -= count;
        if (run_.silence == 0 && run_.closing == 0) {
            tag_at(count - 1, "tx_eob");
        }
        return count;
    }

    void tag_at(size_t sample, const char* key) {
        add_item_tag(0, make_tag(nitems_written(0) + sample, pmt::intern(key), pmt::PMT_T));
    }

    // The state that is reset whenever the flowgraph starts.
    struct Run {
        std::optional<Downstream> downstream;
        uint64_t burst_start = UINT64_MAX;
        uint64_t silence = 0; // samples of silence that are still to be written
        uint64_t closing = 0; // samples of silence after the last burst
        bool is_drained = false;
    } run_;
    uint64_t pad_to_;
    std::set<std::string> warnings_;
    std::weak_ptr<Framer> framer_;
    std::atomic<uint64_t> underflows_ = 0;
};

} // namespace

device_drain::sptr device_drain::make(uint64_t pad_to) {
    return gnuradio::make_block_sptr<DeviceDrain>(pad_to);
}

} // namespace gr::bmpgmdd
