#pragma once

#include <gnuradio/bmpgmdd/framing.h>

#include "blocks/radio.h"
#include "blocks/stream_block.h"
#include "link/air_clock.h"
#include "link/burst_planner.h"

#include <atomic>
#include <cmath>

namespace gr::bmpgmdd {

// Divides a stream, packets or a test pattern into frames and bursts. A subclass outputs each
// frame, as information bits or as symbols.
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

    // After `pace`, each frame of packets waits until `note_sent` has reported the previous frame.
    // `may_stay_open` says whether the sinks accept a burst whose length is not known at its start.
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

    // Is called before each frame that may have a new mode. The override may call `set_format`.
    virtual void choose_mode(uint32_t /*sequence*/) {}
    void set_format(const Code& code, int version);

    // These methods append to the outbox. `frames` is empty if the burst's length is not known.
    // `first_frame` and `last_frame` are lengths in bytes.
    virtual void begin_burst(const BurstFrames& /*frames*/, size_t /*first_frame*/) {}
    virtual void write(const std::vector<uint8_t>& frame) = 0;
    virtual void end_burst(size_t /*last_frame*/) {}

    // Returns the length in bytes of a frame that has `payload` bytes of payload.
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
    std::deque<std::vector<gr::tag_t>> metadata_; // of the queued packets that stand alone
    BurstPlanner planner_;
    std::optional<AirClock> air_clock_;
    std::atomic<double> deadline_ = HUGE_VAL; // no packet is sent after this time
    // The header of the next frame. Its flags are those that all frames of the stream share.
    link::Header next_;
    bool in_burst_ = false;
    bool ended_ = false;
    uint64_t overflows_ = 0; // the packets that found the queue full
    std::atomic<uint64_t> frames_ = 0, dropped_ = 0, packets_sent_ = 0;
};

} // namespace gr::bmpgmdd
