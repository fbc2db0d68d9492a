#include <gnuradio/bmpgmdd/framing.h>

#include "blocks/buffered_block.h"
#include "blocks/radio.h"
#include "codes/code_string.h"
#include "link/channel_errors.h"
#include "link/reassembler.h"
#include "simd/codes/kernels.h"

#include <gnuradio/block_detail.h>

#include <cmath>
#include <cstring>
#include <mutex>
#include <utility>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostObservations = 1 << 14;

class Deframer : public deframer, public DeframerInternals, public BufferedBlock<uint8_t> {
public:
    explicit Deframer(const Code& code)
        : gr::block("deframer", one_stream(1), gr::io_signature::make(0, 1, 1)), BufferedBlock(1),
          n_(code.n()), k_(code.k()), capacity_(link::capacity(code)), frame_(k_ / 8),
          reassembler_(capacity_) {
        // A rate of one, because the scheduler never runs a sink on less than 1 / rate items.
        set_frame(1, 1, 4 * k_);
        message_port_register_out(port_);
        message_port_register_out(status_port_);
    }

    uint64_t frames_good() const override { return counts().good; }
    uint64_t frames_lost() const override { return counts().lost; }
    uint64_t packets() const override { return counts().packets; }
    uint64_t packets_lost() const override { return counts().packets_lost; }
    uint64_t pattern_bits() const override { return counts().pattern_bits; }
    uint64_t pattern_errors() const override { return counts().pattern_errors; }
    uint64_t bytes_delivered() const override { return counts().bytes; }
    int64_t stream_length() const override { return first_stream().length; }
    size_t capacity() const override { return capacity_; }

    std::deque<FrameObservation> take_observations() override {
        const std::lock_guard lock(mutex_);
        return std::exchange(observations_, {});
    }

    double channel_ber() const override {
        const std::lock_guard lock(mutex_);
        return channel_errors_.rate(counts_since_reset().lost);
    }

    void reset_counters() override {
        const std::lock_guard lock(mutex_);
        at_reset_ = reassembler_.counts();
        channel_errors_ = {};
    }

    void keep_first_stream(const FirstStream::Rules& rules) override {
        const std::lock_guard lock(mutex_);
        reassembler_.first_stream().rules = rules;
        keeps_first_stream_ = true;
    }

    FirstStream::State first_stream() const override {
        const std::lock_guard lock(mutex_);
        return reassembler_.first_stream().state();
    }

private:
    void reset() override {
        BufferedBlock::reset();
        forget_frame();
    }

    void forget_frame() {
        bits_.clear();
        decoders_tags_.clear();
        observation_.reset();
    }

    size_t take(const uint8_t* bits, size_t count) override {
        const size_t taken = std::min(count, k_ - bits_.size());
        for (const gr::tag_t& tag : input_tags(taken)) {
            if (has_key(tag, kObservationTag)) {
                std::memcpy(&observation_.emplace(), pmt::blob_data(tag.value),
                            sizeof(FrameObservation));
            } else {
                decoders_tags_.push_back(tag);
            }
        }
        bits_.insert(bits_.end(), bits, bits + taken);
        if (bits_.size() == k_) {
            open_frame();
            forget_frame();
        }
        return taken;
    }

    Reassembler::Counts counts() const {
        const std::lock_guard lock(mutex_);
        return counts_since_reset();
    }

    Reassembler::Counts counts_since_reset() const {
        using Counts = Reassembler::Counts;
        Counts counts = reassembler_.counts();
        for (const auto count : {&Counts::good, &Counts::lost, &Counts::packets_lost,
                                 &Counts::pattern_bits, &Counts::pattern_errors}) {
            counts.*count -= std::min(counts.*count, at_reset_.*count);
        }
        return counts;
    }

    void open_frame() {
        simd::code_kernels().pack(bits_.data(), frame_.size(), frame_.data());
        std::unique_lock lock(mutex_);
        const std::optional<link::Header> header = reassembler_.accept(frame_.data());
        if (observation_) {
            observation_->is_good = header.has_value();
            file(*observation_);
        }
        const bool is_wanted = !keeps_first_stream_ || reassembler_.is_of_first_stream();
        lock.unlock();
        publish_status();
        if (!header || (header->flags & link::kTestPattern) != 0) {
            return;
        }
        const pmt::pmt_t sequence = pmt::from_uint64(header->sequence);
        for (const Reassembler::Packet& packet : reassembler_.packets()) {
            message_port_pub(port_, pmt::cons(describe_frame("sequence", sequence),
                                              pmt::init_u8vector(packet.size(), packet)));
        }
        if (is_wanted && detail()->noutputs() > 0) {
            write_bytes(*header, sequence);
        }
    }

    // A dictionary of this entry and the frame's measurements. Only a receiver's frames have those.
    pmt::pmt_t describe_frame(const char* key, const pmt::pmt_t& value) const {
        pmt::pmt_t entries = pmt::dict_add(pmt::make_dict(), pmt::intern(key), value);
        if (observation_) {
            entries = pmt::dict_add(entries, pmt::intern("snr_db"),
                                    pmt::from_double(10 * std::log10(observation_->snr)));
            entries = pmt::dict_add(entries, pmt::intern("frequency_offset"),
                                    pmt::from_double(observation_->cfo));
        }
        return entries;
    }

    // The receiver's port "status" has the decoder's report and the measurements in one message.
    void publish_status() {
        const uint64_t frame = frames_++;
        if (observation_ && !pmt::is_null(message_subscribers(status_port_))) {
            pmt::pmt_t status = describe_frame("frame", pmt::from_uint64(frame));
            for (const gr::tag_t& tag : decoders_tags_) {
                status = pmt::dict_add(status, tag.key, tag.value);
            }
            message_port_pub(status_port_, status);
        }
    }

    // The share of the frame's code bits that the decoder changed.
    double corrected_share() const {
        for (const gr::tag_t& tag : decoders_tags_) {
            if (has_key(tag, "corrected")) {
                return static_cast<double>(pmt::to_long(tag.value)) / n_;
            }
        }
        return 0;
    }

    void file(const FrameObservation& frame) {
        if (frame.is_good) {
            channel_errors_.add_good(corrected_share());
        } else {
            channel_errors_.add_failed(corrected_share(), frame.expected_error_rate);
        }
        observations_.push_back(frame);
        if (observations_.size() > kMostObservations) {
            observations_.pop_front();
        }
    }

    void write_bytes(const link::Header& header, const pmt::pmt_t& sequence) {
        const auto write = [&](const uint8_t* bytes, size_t count) {
            std::copy_n(bytes, count, outbox_.append<uint8_t>(count));
        };
        if ((header.flags & link::kShared) == 0) {
            write(&frame_[link::kHeaderBytes], header.length);
        } else {
            for (const Reassembler::Packet& packet : reassembler_.packets()) {
                write(packet.data(), packet.size());
            }
        }
        if (outbox_.empty()) {
            return;
        }
        tag_output(0, "sequence", sequence);
        if (std::exchange(restarts_, reassembler_.restarts()) != reassembler_.restarts()) {
            tag_output(0, "restart");
        }
        const bool is_packet = (header.flags & link::kPacket) != 0;
        if (keeps_first_stream_) {
            tag_output(0, "offset",
                       pmt::from_uint64(is_packet ? nitems_written(0) : header.offset));
        } else if (header.version == 2 && !is_packet) {
            tag_output(0, "offset", pmt::from_uint64(header.offset));
            tag_output(
                0, "identity",
                pmt::from_uint64(header.stream_id +
                                 ((header.flags & link::kStored) != 0 ? link::kStreamIds : 0)));
        }
    }

    const pmt::pmt_t port_ = pmt::intern("pdus");
    const pmt::pmt_t status_port_ = pmt::intern("status");
    double n_;
    size_t k_;
    size_t capacity_;
    std::vector<uint8_t> bits_;
    std::vector<uint8_t> frame_;
    mutable std::mutex mutex_;
    Reassembler reassembler_;
    Reassembler::Counts at_reset_;
    uint64_t restarts_ = 0; // that have been tagged
    bool keeps_first_stream_ = false;
    // Both are of the frame in hand.
    std::optional<FrameObservation> observation_;
    std::vector<gr::tag_t> decoders_tags_;
    uint64_t frames_ = 0;
    std::deque<FrameObservation> observations_;
    ChannelErrors channel_errors_;
};

} // namespace

DeframerInternals& internals_of(deframer& block) { return dynamic_cast<Deframer&>(block); }

deframer::sptr deframer::make(const std::string& code) {
    return gnuradio::make_block_sptr<Deframer>(parse_code(code));
}

} // namespace gr::bmpgmdd
