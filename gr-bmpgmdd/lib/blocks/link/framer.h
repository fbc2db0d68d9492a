#pragma once

#include <gnuradio/bmpgmdd/framing.h>

#include "blocks/radio.h"
#include "blocks/stream_block.h"
#include "link/air_clock.h"
#include "link/burst_planner.h"

#include <atomic>
#include <cmath>

namespace gr::bmpgmdd {

// Puts a stream, packets or a test pattern into frames and bursts. A subclass gives each frame out,
// as information bits or as symbols.
class Framer : public framer, public PacketControls, public StreamBlock {
public:
    struct Source {
        payload_source kind;
        uint64_t test_frames;
        std::optional<uint32_t> stream_id;
    };

    uint64_t frames() const override { return frames_; }
    uint64_t pdus_dropped() const override { return dropped_; }

    void post_packet(std::string_view bytes) override;
    void end_packets(double seconds) override;
    void limit_delay(double symbol_rate, double seconds) override;
    uint64_t packets_sent() const override { return packets_sent_; }

    // From now on, each frame of packets waits until `note_sent` has told of the one before it.
    // That also says whether the sinks can take a burst whose length is not known at its start.
    void pace();
    void note_sent(bool may_stay_open) { _post(sent_port_, pmt::from_bool(may_stay_open)); }

    void forecast(int outputs, gr_vector_int& required) override;
    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    Framer(const Code& code, int version, Source source, size_t item_size);

    static gr::io_signature::sptr input_for(const Source& source) {
        return source.kind == payload_source::stream ? one_stream(1) : no_stream();
    }

    // It is called before each frame that may have a new mode, and may call `set_format`.
    virtual void choose_mode(uint32_t /*sequence*/) {}
    void set_format(const Code& code, int version);

    // These add to the outbox. `frames` is empty if the burst's length is not known, and
    // `first_frame` is in bytes.
    virtual void begin_burst(const BurstFrames& /*frames*/, size_t /*first_frame*/) {}
    virtual void write(const std::vector<uint8_t>& frame) = 0;
    virtual void end_burst() {}

    // Returns the bytes of the frame that has so many of payload.
    size_t frame_bytes(size_t payload) const;

    Outbox outbox_;

private:
    void reset() override;
    uint32_t new_stream_id() const;
    void begin_stream(uint32_t stream_id, uint8_t flags);
    void frame_stream(const uint8_t* bytes, size_t available);
    void frame_test_pattern();
    void frame_packets();
    void queue_pdu(const pmt::pmt_t& pdu);
    bool queue_packet(const pmt::pmt_t& bytes, bool stands_alone);
    void drop_late_packets();
    void send_of_stream(bool is_last, bool ends_burst, const BurstFrames& burst = {});
    void send(const uint8_t* payload, size_t length, uint8_t flags, const BurstFrames& burst);
    void close_burst();

    const pmt::pmt_t port_ = pmt::intern("pdus");
    const pmt::pmt_t packet_port_ = pmt::intern("packets");
    const pmt::pmt_t sent_port_ = pmt::intern("sent");
    Source source_;
    size_t capacity_;
    std::vector<uint8_t> frame_;
    std::vector<uint8_t> data_;
    PacketQueue packets_;
    std::deque<std::vector<gr::tag_t>> metadata_; // of those that stand alone
    BurstPlanner planner_;
    std::optional<AirClock> air_clock_;
    std::atomic<double> last_call_ = HUGE_VAL; // the time after which no packet is sent
    link::Header next_;                        // with the flags that all frames of the stream have
    bool in_burst_ = false;
    bool ended_ = false;
    std::atomic<uint64_t> frames_ = 0, dropped_ = 0, packets_sent_ = 0;
};

} // namespace gr::bmpgmdd
