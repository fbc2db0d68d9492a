#include "blocks/link/framer.h"

#include "blocks/devices/length_tags.h"
#include "blocks/metadata.h"
#include "blocks/radio.h"
#include "codes/require.h"

#include <random>

namespace gr::bmpgmdd {
namespace {

// A change of mode has to wait for the end of a reserved burst. So in format 3 a reserved burst
// accepts no further packet once it has this many frames.
constexpr uint64_t kMostReservedFrames = 8;

// Returns whether the transmitter itself makes the tags with this key.
bool is_reserved(const pmt::pmt_t& key) {
    const char* names[] = {kLengthTag, "tx_sob", "tx_eob", kBurstStartTag, kBurstEndTag, kFrameTag};
    return std::count(std::begin(names), std::end(names), pmt::symbol_to_string(key)) > 0;
}

} // namespace

Framer::Framer(const Code& code, int version, Source source, size_t item_size)
    : outbox_(item_size), source_(source), capacity_(link::capacity(code)),
      packets_(capacity_, version > 1), next_{version, 0, 0, 0} {
    require(source.stream_id.value_or(0) < link::kStreamIds, "identity must be from 0 to ",
            link::kStreamIds - 1);
    require(!source.stream_id || version > 1,
            "identity cannot be used with air=1. Frame format 1 has no stream ID, and its signal "
            "is always repeatable");
    begin_stream(new_stream_id(), 0);
    if (source.kind == payload_source::pdus) {
        // The framer has its own queue, because the port's queue would drop PDUs without counting
        // them.
        message_port_register_in(port_);
        set_msg_handler(port_, [this](const pmt::pmt_t& pdu) { queue_pdu(pdu); });
    }
}

void Framer::pace() {
    planner_.pace();
    message_port_register_in(sent_port_);
    set_msg_handler(sent_port_, [this](const pmt::pmt_t& may_stay_open) {
        planner_.note_sent(pmt::to_bool(may_stay_open));
    });
    message_port_register_in(packet_port_);
    set_msg_handler(packet_port_, [this](const pmt::pmt_t& bytes) { queue_packet(bytes, false); });
}

void Framer::post_packet(std::string_view bytes) {
    _post(packet_port_, u8vector_of(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()));
}

void Framer::end_packets(double seconds) {
    deadline_ = steady_seconds() + seconds;
    _post(pmt::intern("system"), pmt::cons(pmt::intern("done"), pmt::from_long(1)));
}

void Framer::limit_delay(double symbol_rate, double seconds) {
    air_clock_.emplace(symbol_rate, seconds);
    // No message wakes the block when a transmission ends, so the scheduler must poll the block.
    constexpr unsigned kPollMilliseconds = 2;
    set_blkd_input_timer_value(kPollMilliseconds);
}

void Framer::set_format(const Code& code, int version) {
    capacity_ = link::capacity(code);
    packets_.set_capacity(capacity_);
    next_.version = version;
}

size_t Framer::frame_bytes(size_t payload) const {
    return link::kOverheadBytes + (next_.version == 3 ? payload : capacity_);
}

void Framer::forecast(int /*outputs*/, gr_vector_int& required) {
    std::fill(required.begin(), required.end(), 1);
    if (source_.kind == payload_source::stream &&
        (!outbox_.empty() || data_.size() >= capacity_ || (!ended_ && input_has_ended()))) {
        required[0] = 0;
    }
}

int Framer::general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                         gr_vector_void_star& output_items) {
    if (outbox_.empty()) {
        if (!planner_.is_in_reserved_burst()) {
            choose_mode(next_.sequence);
        }
        if (source_.kind == payload_source::stream) {
            frame_stream(static_cast<const uint8_t*>(input_items[0]), inputs[0]);
        } else if (ended_) {
            return WORK_DONE;
        } else if (source_.kind == payload_source::test_pattern) {
            frame_test_pattern();
        } else {
            frame_packets();
        }
    }
    return static_cast<int>(outbox_.deliver(*this, output_items[0], 0, outputs));
}

uint32_t Framer::new_stream_id() const {
    return source_.stream_id ? *source_.stream_id : std::random_device()() % link::kStreamIds;
}

// A stream or a test pattern restarts from zero. Packets keep their numbers, so that the receiver
// counts a truncated packet as lost.
void Framer::reset() {
    outbox_.clear();
    in_burst_ = ended_ = false;
    planner_.restart();
    dropped_ += packets_.drop_unfinished() ? 1 : 0;
    data_.clear();
    if (source_.kind == payload_source::test_pattern) {
        begin_stream(source_.stream_id.value_or(0), link::kTestPattern);
    } else if (source_.kind == payload_source::stream) {
        begin_stream(new_stream_id(), 0);
    }
}

void Framer::begin_stream(uint32_t stream_id, uint8_t flags) {
    next_ = {next_.version, flags, 0, 0, 0, stream_id, 0};
}

// A full frame is sent immediately. So a stream that is a whole number of frames ends with an empty
// frame.
void Framer::frame_stream(const uint8_t* bytes, size_t available) {
    // After a change of mode, the buffered bytes can exceed the capacity of a frame.
    if (data_.size() >= capacity_) {
        send_of_stream(false, false);
        return;
    }
    size_t taken = std::min(available, capacity_ - data_.size());
    bool flushes = false;
    for (const gr::tag_t& tag : input_tags(next_.version > 1 ? taken : 0)) {
        const size_t at = tag.offset - nitems_read(0);
        if (at < taken && has_key(tag, kFlushTag)) {
            taken = at + 1;
            flushes = true;
        } else if (at < taken && has_key(tag, kRepetitionTag)) {
            if (at > 0) {
                taken = at;
            } else if (next_.offset + data_.size() > 0) {
                send_of_stream(true, false);
                begin_stream(0, 0);
                return;
            } else {
                begin_stream(pmt::to_long(tag.value) % link::kStreamIds, link::kStored);
            }
        }
    }
    data_.insert(data_.end(), bytes, bytes + taken);
    ended_ = data_.size() < capacity_ && taken == available && input_ends_after(available);
    consume_each(static_cast<int>(taken));
    if (data_.size() == capacity_ || ended_ || flushes) {
        send_of_stream(ended_, ended_ || flushes);
    }
}

void Framer::frame_test_pattern() {
    if (data_.size() < capacity_) {
        data_ = link::test_pattern(capacity_);
    }
    ended_ = next_.sequence + uint64_t{1} == source_.test_frames;
    // In format 3 the mode may change, so the length of the burst is not known.
    const bool is_known = source_.test_frames > 0 && next_.version < 3;
    send_of_stream(ended_, ended_,
                   is_known ? BurstFrames{{capacity_, source_.test_frames}} : BurstFrames());
}

void Framer::send_of_stream(bool is_last, bool ends_burst, const BurstFrames& burst) {
    const size_t length = std::min(data_.size(), capacity_);
    send(data_.data(), length,
         next_.flags | (next_.sequence == 0 ? link::kFirst : 0) | (is_last ? link::kLast : 0),
         burst);
    if (ends_burst) {
        close_burst();
    }
    next_.offset += length;
    if (source_.kind == payload_source::stream) {
        data_.erase(data_.begin(), data_.begin() + static_cast<ptrdiff_t>(length));
    }
}

void Framer::queue_pdu(const pmt::pmt_t& pdu) {
    const bool is_bytes = pmt::is_pair(pdu) && pmt::is_u8vector(pmt::cdr(pdu));
    const size_t length = is_bytes ? pmt::length(pmt::cdr(pdu)) : 0;
    if (length == 0 || length > kMaxPacketBytes) {
        ++dropped_;
        d_logger->error(
            "dropped a message: a PDU must contain from 1 to {} bytes, but this message {}",
            kMaxPacketBytes,
            is_bytes ? "has " + std::to_string(length) + " bytes" : "is not a PDU of bytes");
        return;
    }
    std::vector<gr::tag_t> tags;
    for_each_entry(pmt::car(pdu), [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
        if (pmt::is_symbol(key) && !is_reserved(key)) {
            tags.push_back(make_tag(0, key, value));
        }
    });
    if (queue_packet(pmt::cdr(pdu), !tags.empty()) && !tags.empty()) {
        metadata_.push_back(std::move(tags));
    }
}

bool Framer::queue_packet(const pmt::pmt_t& bytes, bool stands_alone) {
    const bool has_room =
        packets_.push({pmt::u8vector_elements(bytes), stands_alone, steady_seconds()});
    dropped_ += has_room ? 0 : 1;
    if (!has_room && overflows_++ % 10'000 == 0) {
        d_logger->warn("dropping PDUs, because they arrive faster than the link can send them and "
                       "the queue is full");
    }
    return has_room;
}

void Framer::drop_late_packets() {
    const double now = steady_seconds();
    if (now > deadline_) {
        dropped_ += packets_.drop_arrivals_before(HUGE_VAL);
    } else if (air_clock_) {
        dropped_ += packets_.drop_arrivals_before(air_clock_->earliest_arrival(now));
    }
}

void Framer::frame_packets() {
    // Inside a burst, a drop here could leave no packet for the frame that has to end the burst. So
    // late packets are dropped below, before the planner decides whether the burst continues.
    if (!in_burst_) {
        drop_late_packets();
    }
    // Once all the senders of a block have finished, GNU Radio ends the block if it produces
    // nothing. From then on, the planner must not wait.
    if (!planner_.is_due(packets_, !air_clock_ || air_clock_->is_nearly_free(steady_seconds()),
                         finished())) {
        return;
    }
    if (!in_burst_ && packets_.next_stands_alone()) {
        for (gr::tag_t& tag : metadata_.front()) {
            tag.offset = nitems_written(0);
            outbox_.add_tag(tag);
        }
        metadata_.pop_front();
    }
    if (planner_.is_paced()) {
        outbox_.add_tag(make_tag(nitems_written(0), pmt::intern(kFrameTag), pmt::PMT_T));
    }
    // A reserved burst can neither change its mode nor drop a packet, so the burst is kept short if
    // either action may be needed.
    const uint64_t most_frames = air_clock_           ? 1
                                 : next_.version == 3 ? kMostReservedFrames
                                                      : UINT64_MAX;
    const BurstFrames burst = planner_.begin_frame(packets_, most_frames);
    const PacketQueue::Piece piece = packets_.pop();
    packets_sent_ = packets_.packets_sent();
    next_.offset = piece.number;
    send(piece.payload.data(), piece.payload.size(), piece.flags, burst);
    drop_late_packets();
    if (planner_.ends_burst(packets_)) {
        close_burst();
    }
}

void Framer::send(const uint8_t* payload, size_t length, uint8_t flags, const BurstFrames& burst) {
    link::Header header = next_;
    header.flags = flags;
    header.length = length;
    frame_.resize(frame_bytes(length));
    const size_t room = frame_.size() - link::kOverheadBytes;
    link::write_frame(header, payload, room, frame_.data());
    ++next_.sequence;
    next_.previous_crc_tail = link::crc_tail(frame_.data(), room);

    if (!std::exchange(in_burst_, true)) {
        begin_burst(burst, frame_.size());
    }
    write(frame_);
    ++frames_;
    if (air_clock_) {
        air_clock_->add(outbox_.size(), steady_seconds());
    }
}

void Framer::close_burst() {
    const size_t before = outbox_.size();
    end_burst(frame_.size());
    in_burst_ = false;
    if (air_clock_) {
        air_clock_->add(outbox_.size() - before, steady_seconds());
    }
}

PacketControls& packet_controls(framer& block) { return dynamic_cast<Framer&>(block); }

} // namespace gr::bmpgmdd
