#pragma once

#include "blocks/coding/advisable.h"
#include "blocks/coding/counting_decoder.h"
#include "blocks/span_block.h"

#include <gnuradio/bmpgmdd/product_decoder.h>

namespace gr::bmpgmdd {

// The common base of the decoder blocks for frames, packets and endless streams. `Base` is
// SpanBlock or a subclass of it.
template <class Base> class DecoderBlock : public product_decoder, public Advisable, public Base {
public:
    uint64_t frames() const override { return decoder_.counts.frames; }
    uint64_t frames_failed() const override { return decoder_.counts.failed; }
    uint64_t total_iterations() const override { return decoder_.counts.iterations; }
    uint64_t total_corrected() const override { return decoder_.counts.corrected; }
    uint64_t items_dropped() const override { return decoder_.counts.items_dropped; }
    uint64_t frames_dropped() const override { return decoder_.counts.frames_dropped; }
    uint64_t packets_dropped() const override { return decoder_.counts.packets_dropped; }
    double seconds() const override {
        return 1e-9 * static_cast<double>(decoder_.counts.nanoseconds);
    }
    void reset_counters() override { decoder_.counts.reset(); }
    std::string simd_target() const override { return decoder_.decoder().simd_target(); }
    void advise_on_failure(const std::string& advice) override {
        decoder_.advice_on_failure = advice;
    }

protected:
    template <class... Arguments>
    explicit DecoderBlock(const DecoderSettings& settings, const Arguments&... for_base)
        : Base(for_base...), decoder_(settings, d_logger) {
        message_port_register_out(status_port_);
    }

    bool has_listener() { return !pmt::is_null(message_subscribers(status_port_)); }

    // Sends a report to the port "status". Call this method before the frame is counted, because
    // the count gives the frame's number.
    void publish(const FrameReport& report) {
        const pmt::pmt_t numbered = pmt::dict_add(pmt::make_dict(), pmt::intern("frame"),
                                                  pmt::from_uint64(decoder_.counts.frames));
        message_port_pub(status_port_, decoder_.with_fields(numbered, report));
    }

    void tag_report(size_t value, const FrameReport& report) {
        for (auto& [key, field] : decoder_.fields(report)) {
            this->out_.tag(value, key, std::move(field));
        }
    }

    // Reports and counts a frame. Unless the frame is dropped, the method also moves its bits to
    // `index` of the reserved `output`, tags them with the report, and returns true.
    bool send_frame(const FrameReport& report, bool publishes, const uint8_t* bits, uint8_t* output,
                    size_t index) {
        if (publishes) {
            publish(report);
        }
        if (!decoder_.accept(&report, 1)) {
            return false;
        }
        if (bits != output + index) {
            std::copy_n(bits, this->output_.frame, output + index);
        }
        tag_report(index, report);
        return true;
    }

    CountingDecoder decoder_;

private:
    const pmt::pmt_t status_port_ = pmt::intern("status");
};

product_decoder::sptr make_frame_decoder(const DecoderSettings& settings);
product_decoder::sptr make_endless_decoder(const DecoderSettings& settings);
product_decoder::sptr make_packet_decoder(const DecoderSettings& settings);

} // namespace gr::bmpgmdd
