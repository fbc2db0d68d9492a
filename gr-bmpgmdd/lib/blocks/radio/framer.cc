#include <gnuradio/bmpgmdd/framing.h>

#include "blocks/radio/modem.h"
#include "blocks/stream_block.h"
#include "codes/code_string.h"
#include "radio/air_format.h"
#include "simd/kernels.h"

#include <atomic>

namespace gr::bmpgmdd {
namespace {

class Framer : public framer, public StreamBlock {
public:
    Framer(const ProductCode& code, payload_source source, uint64_t test_frames)
        : gr::block("framer", source == payload_source::stream ? one_stream(1) : no_stream(),
                    one_stream(1)),
          source_(source), test_frames_(test_frames), k_(code.k()), capacity_(air::capacity(code)),
          frame_(k_ / 8), outbox_(1) {
        set_frame(capacity_, k_, 4);
        if (source == payload_source::pdus) {
            // With no handler, PDUs wait in the port's queue until there is room for them.
            message_port_register_in(port_);
        }
    }

    uint64_t frames() const override { return frames_; }
    uint64_t pdus_dropped() const override { return dropped_; }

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
            } else if (source_ == payload_source::pdus) {
                frame_packet();
            } else {
                ended_ = sequence_ + 1 == test_frames_;
                send(data_.data(), capacity_, air::kTestPattern | stream_flags());
            }
        }
        return static_cast<int>(outbox_.deliver(*this, output_items[0], 0, outputs));
    }

private:
    // A stream or a test begins again. Packets keep their numbers, so that a cut one is missed.
    void reset() override {
        outbox_.clear();
        data_ = source_ == payload_source::test_pattern ? air::test_pattern(capacity_)
                                                        : std::vector<uint8_t>();
        sent_ = 0;
        ended_ = false;
        sequence_ = source_ == payload_source::pdus ? sequence_ : 0;
    }

    uint8_t stream_flags() const {
        return (sequence_ == 0 ? air::kFirst : 0) | (ended_ ? air::kLast : 0);
    }

    uint64_t burst_frames() const {
        return source_ == payload_source::pdus ? (data_.size() + capacity_ - 1) / capacity_
               : source_ == payload_source::test_pattern ? test_frames_
                                                         : 0;
    }

    // A full frame goes at once, so a stream of whole frames ends with an empty one.
    void frame_stream(const uint8_t* bytes, size_t available) {
        const size_t taken = std::min(available, capacity_ - data_.size());
        data_.insert(data_.end(), bytes, bytes + taken);
        ended_ = data_.size() < capacity_ && input_ends_after(available);
        consume_each(static_cast<int>(taken));
        if (data_.size() == capacity_ || ended_) {
            send(data_.data(), data_.size(), stream_flags());
            data_.clear();
        }
    }

    void frame_packet() {
        if (sent_ == data_.size() && !take_pdu()) {
            return;
        }
        const size_t length = std::min(capacity_, data_.size() - sent_);
        send(&data_[sent_], length,
             air::kPacket | (sent_ == 0 ? air::kFirst : 0) |
                 (sent_ + length == data_.size() ? air::kLast : 0));
        sent_ += length;
    }

    bool take_pdu() {
        while (const pmt::pmt_t pdu = delete_head_nowait(port_)) {
            const bool is_bytes = pmt::is_pair(pdu) && pmt::is_u8vector(pmt::cdr(pdu));
            const size_t length = is_bytes ? pmt::length(pmt::cdr(pdu)) : 0;
            if (length > 0 && length <= air::kMaxPacketBytes) {
                data_ = pmt::u8vector_elements(pmt::cdr(pdu));
                sent_ = 0;
                return true;
            }
            ++dropped_;
            d_logger->error("dropped a message: a PDU must hold from 1 to {} bytes, and this {}",
                            air::kMaxPacketBytes,
                            is_bytes ? "holds " + std::to_string(length) : "is not a PDU of bytes");
        }
        return false;
    }

    void send(const uint8_t* payload, size_t length, uint8_t flags) {
        const uint64_t offset = nitems_written(0);
        if ((flags & air::kFirst) != 0) {
            outbox_.add_tag(
                make_tag(offset, pmt::intern(kBurstStartTag), pmt::from_uint64(burst_frames())));
        }
        if ((flags & air::kLast) != 0) {
            outbox_.add_tag(make_tag(offset, pmt::intern(kBurstEndTag), pmt::PMT_T));
        }
        const uint16_t previous = sequence_ == 0 ? 0 : air::seal(frame_.data(), capacity_);
        air::write_frame(
            {flags, static_cast<uint32_t>(sequence_++), static_cast<uint32_t>(length), previous},
            payload, capacity_, frame_.data());
        auto* bits = outbox_.append<uint8_t>(k_);
        simd::kernels().unpack(frame_.data(), frame_.size(), bits);
        std::fill(bits + 8 * frame_.size(), bits + k_, 0);
        ++frames_;
    }

    const pmt::pmt_t port_ = pmt::intern("pdus");
    payload_source source_;
    uint64_t test_frames_;
    size_t k_;
    size_t capacity_;
    std::vector<uint8_t> frame_;
    Outbox outbox_;
    std::vector<uint8_t> data_;
    size_t sent_ = 0; // of the packet in `data_`
    uint64_t sequence_ = 0;
    bool ended_ = false;
    std::atomic<uint64_t> frames_ = 0, dropped_ = 0;
};

} // namespace

framer::sptr framer::make(const std::string& code, payload_source source, uint64_t test_frames) {
    return gnuradio::make_block_sptr<Framer>(parse_code(code), source, test_frames);
}

} // namespace gr::bmpgmdd
