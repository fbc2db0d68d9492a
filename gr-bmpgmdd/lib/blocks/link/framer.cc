#include <gnuradio/bmpgmdd/framing.h>

#include "blocks/devices/length_tags.h"
#include "blocks/metadata.h"
#include "blocks/radio.h"
#include "blocks/stream_block.h"
#include "codes/code_string.h"
#include "codes/require.h"
#include "link/burst_planner.h"
#include "simd/codes/kernels.h"

#include <atomic>
#include <random>

namespace gr::bmpgmdd {
namespace {

// The tags that the transmitter makes itself.
bool is_reserved(const pmt::pmt_t& key) {
    const char* names[] = {kLengthTag, "tx_sob", "tx_eob", kBurstStartTag, kBurstEndTag, kFrameTag};
    return std::count(std::begin(names), std::end(names), pmt::symbol_to_string(key)) > 0;
}

class Framer : public framer, public StreamBlock {
public:
    Framer(const Code& code, payload_source source, uint64_t test_frames, int version,
           std::optional<uint32_t> stream_id)
        : gr::block("framer", source == payload_source::stream ? one_stream(1) : no_stream(),
                    one_stream(1)),
          source_(source), test_frames_(test_frames), stream_id_(stream_id), k_(code.k()),
          capacity_(link::capacity(code)), frame_(k_ / 8), outbox_(1),
          packets_(capacity_, version == 2), next_{version, 0, 0, 0} {
        require_range("air", version, 1, link::kNewestVersion);
        require(stream_id.value_or(0) < link::kStreamIds, "identity must be from 0 to ",
                link::kStreamIds - 1);
        require(!stream_id || version > 1, "air=1 takes no identity: frame format 1 has no stream "
                                           "ID, and is repeatable without one");
        set_frame(capacity_, k_, 4);
        begin_stream(new_stream_id(), 0);
        if (source == payload_source::pdus) {
            // The port's own queue would drop PDUs without counting them.
            message_port_register_in(port_);
            set_msg_handler(port_, [this](const pmt::pmt_t& pdu) { queue_pdu(pdu); });
        }
    }

    uint64_t frames() const override { return frames_; }
    uint64_t pdus_dropped() const override { return dropped_; }

    void pace() {
        planner_.pace();
        message_port_register_in(sent_port_);
        set_msg_handler(sent_port_, [this](const pmt::pmt_t& may_stay_open) {
            planner_.note_sent(pmt::to_bool(may_stay_open));
        });
    }
    void note_sent(bool may_stay_open) { _post(sent_port_, pmt::from_bool(may_stay_open)); }

    void forecast(int /*outputs*/, gr_vector_int& required) override {
        std::fill(required.begin(), required.end(), 1);
        if (source_ == payload_source::stream &&
            (!outbox_.empty() || (!ended_ && input_has_ended()))) {
            required[0] = 0;
        }
    }

    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override {
        if (outbox_.empty()) {
            if (source_ == payload_source::stream) {
                frame_stream(static_cast<const uint8_t*>(input_items[0]), inputs[0]);
            } else if (ended_) {
                return WORK_DONE;
            } else if (source_ == payload_source::test_pattern) {
                ended_ = next_.sequence + uint64_t{1} == test_frames_;
                send_of_stream(ended_, ended_, test_frames_);
            } else if (planner_.is_due(packets_, finished())) {
                // Once its senders have finished, GNU Radio ends a block that gives nothing.
                send_of_packets();
            }
        }
        return static_cast<int>(outbox_.deliver(*this, output_items[0], 0, outputs));
    }

private:
    uint32_t new_stream_id() const {
        return stream_id_ ? *stream_id_ : std::random_device()() % link::kStreamIds;
    }

    // A stream or a test begins again. Packets keep their numbers, so that a cut one is missed.
    void reset() override {
        outbox_.clear();
        in_burst_ = ended_ = false;
        planner_.restart();
        dropped_ += packets_.drop_unfinished() ? 1 : 0;
        if (source_ == payload_source::test_pattern) {
            data_ = link::test_pattern(capacity_);
            begin_stream(stream_id_.value_or(0), link::kTestPattern);
        } else if (source_ == payload_source::stream) {
            data_.clear();
            begin_stream(new_stream_id(), 0);
        }
    }

    void begin_stream(uint32_t stream_id, uint8_t flags) {
        next_ = {next_.version, flags, 0, 0, 0, stream_id, 0};
    }

    // A full frame goes at once, so a stream of whole frames ends with an empty one.
    void frame_stream(const uint8_t* bytes, size_t available) {
        size_t taken = std::min(available, capacity_ - data_.size());
        bool flushes = false;
        for (const gr::tag_t& tag : input_tags(next_.version == 2 ? taken : 0)) {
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

    void send_of_stream(bool is_last, bool ends_burst, uint64_t burst_frames = 0) {
        send(data_,
             next_.flags | (next_.sequence == 0 ? link::kFirst : 0) | (is_last ? link::kLast : 0),
             ends_burst, burst_frames);
        next_.offset += data_.size();
        if (source_ == payload_source::stream) {
            data_.clear();
        }
    }

    void queue_pdu(const pmt::pmt_t& pdu) {
        const bool is_bytes = pmt::is_pair(pdu) && pmt::is_u8vector(pmt::cdr(pdu));
        const size_t length = is_bytes ? pmt::length(pmt::cdr(pdu)) : 0;
        if (length == 0 || length > kMaxPacketBytes) {
            ++dropped_;
            d_logger->error("dropped a message: a PDU must hold from 1 to {} bytes, and this {}",
                            kMaxPacketBytes,
                            is_bytes ? "holds " + std::to_string(length) : "is not a PDU of bytes");
            return;
        }
        std::vector<gr::tag_t> tags;
        for_each_entry(pmt::car(pdu), [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
            if (pmt::is_symbol(key) && !is_reserved(key)) {
                tags.push_back(make_tag(0, key, value));
            }
        });
        if (!packets_.push(pmt::u8vector_elements(pmt::cdr(pdu)), !tags.empty())) {
            if (dropped_++ % 10'000 == 0) {
                d_logger->warn("dropping PDUs: they come faster than the link sends them");
            }
        } else if (!tags.empty()) {
            metadata_.push_back(std::move(tags));
        }
    }

    void send_of_packets() {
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
        const uint64_t burst_frames = planner_.begin_frame(packets_);
        const PacketQueue::Piece piece = packets_.pop();
        next_.offset = piece.number;
        send(piece.payload, piece.flags, planner_.ends_burst(packets_), burst_frames);
    }

    void send(const std::vector<uint8_t>& payload, uint8_t flags, bool ends_burst,
              uint64_t burst_frames) {
        const uint64_t offset = nitems_written(0);
        if (!in_burst_) {
            outbox_.add_tag(
                make_tag(offset, pmt::intern(kBurstStartTag), pmt::from_uint64(burst_frames)));
        }
        if (ends_burst) {
            outbox_.add_tag(make_tag(offset, pmt::intern(kBurstEndTag), pmt::PMT_T));
        }
        in_burst_ = !ends_burst;
        link::Header header = next_;
        header.flags = flags;
        header.length = payload.size();
        link::write_frame(header, payload.data(), capacity_, frame_.data());
        ++next_.sequence;
        next_.previous_crc_tail = link::crc_tail(frame_.data(), capacity_);

        auto* bits = outbox_.append<uint8_t>(k_);
        simd::code_kernels().unpack(frame_.data(), frame_.size(), bits);
        std::fill(bits + 8 * frame_.size(), bits + k_, 0);
        ++frames_;
    }

    const pmt::pmt_t port_ = pmt::intern("pdus");
    const pmt::pmt_t sent_port_ = pmt::intern("sent");
    payload_source source_;
    uint64_t test_frames_;
    std::optional<uint32_t> stream_id_;
    size_t k_;
    size_t capacity_;
    std::vector<uint8_t> frame_;
    Outbox outbox_;
    std::vector<uint8_t> data_;
    PacketQueue packets_;
    std::deque<std::vector<gr::tag_t>> metadata_; // of those that stand alone
    BurstPlanner planner_;
    link::Header next_; // with the flags that all frames of the stream have
    bool in_burst_ = false;
    bool ended_ = false;
    std::atomic<uint64_t> frames_ = 0, dropped_ = 0;
};

} // namespace

FrameNotice pace(const framer::sptr& block) {
    const auto source = std::dynamic_pointer_cast<Framer>(block);
    source->pace();
    return [weak = std::weak_ptr(source)](bool bursts_may_stay_open) {
        if (const auto alive = weak.lock()) {
            alive->note_sent(bursts_may_stay_open);
        }
    };
}

framer::sptr framer::make(const std::string& code, payload_source source, uint64_t test_frames,
                          int air, std::optional<uint32_t> identity) {
    return gnuradio::make_block_sptr<Framer>(parse_code(code), source, test_frames, air, identity);
}

} // namespace gr::bmpgmdd
