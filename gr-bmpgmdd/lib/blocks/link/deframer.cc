#include <gnuradio/bmpgmdd/framing.h>

#include "blocks/buffered_block.h"
#include "blocks/metadata.h"
#include "blocks/modem/observation_tag.h"
#include "blocks/radio.h"
#include "codes/code_string.h"
#include "link/channel_errors.h"
#include "link/reassembler.h"
#include "modem/rx/needed_level.h"
#include "modem/waveform.h"
#include "simd/codes/kernels.h"

#include <gnuradio/block_detail.h>

#include <cmath>
#include <map>
#include <mutex>
#include <utility>

namespace gr::bmpgmdd {
namespace {

constexpr size_t kMostObservations = 1 << 16;
constexpr size_t kMostModes = 256;

void add_entry(pmt::pmt_t& dictionary, const char* key, const pmt::pmt_t& value) {
    dictionary = pmt::dict_add(dictionary, pmt::intern(key), value);
}

class Deframer : public deframer, public DeframerInternals, public BufferedBlock<uint8_t> {
public:
    explicit Deframer(const Code& code)
        : gr::block("deframer", one_stream(1), gr::io_signature::make(0, 1, 1)), BufferedBlock(1),
          code_(code_string(code)), k_(code.k()), capacity_(link::capacity(code)) {
        // The rate is 1, because the scheduler never runs a sink on fewer than 1 / rate items.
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
        keeps_observations_ = true;
        return std::exchange(observations_, {});
    }

    std::optional<ModeName> last_mode() const override {
        const std::lock_guard lock(mutex_);
        return last_observation_ ? std::optional(mode_of(*last_observation_)) : std::nullopt;
    }

    void set_decoder(const decoder_options& options) override { decoder_ = options; }

    uint64_t headers_lost() const override { return counts().headers_lost; }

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
        output_ = Output::kFirstStream;
    }

    void give_packets() override { output_ = Output::kPackets; }

    FirstStream::State first_stream() const override {
        const std::lock_guard lock(mutex_);
        return reassembler_.first_stream().state();
    }

private:
    enum class Output { kAllBytes, kFirstStream, kPackets };

    void reset() override {
        BufferedBlock::reset();
        forget_frame();
    }

    void forget_frame() {
        bits_.clear();
        observation_.reset();
    }

    // Inside a receiver, a tag gives the length of each frame. A frame without that tag has k bits.
    size_t take(const uint8_t* bits, size_t count) override {
        for (const gr::tag_t& tag : input_tags(bits_.empty() && count > 0 ? 1 : 0)) {
            if (has_key(tag, kObservationTag)) {
                observation_ = observation_in(tag);
            }
        }
        const size_t length = observation_ ? bits_of(*observation_) : k_;
        const size_t taken = std::min(count, length - bits_.size());
        bits_.insert(bits_.end(), bits, bits + taken);
        if (bits_.size() < length) {
            return taken;
        }
        if (observation_ && observation_->has_damaged_header()) {
            const std::lock_guard lock(mutex_);
            reassembler_.count_damaged_header();
        } else {
            open_frame();
        }
        forget_frame();
        return taken;
    }

    Reassembler::Counts counts() const {
        const std::lock_guard lock(mutex_);
        return counts_since_reset();
    }

    Reassembler::Counts counts_since_reset() const {
        using Counts = Reassembler::Counts;
        Counts counts = reassembler_.counts();
        for (const auto count :
             {&Counts::good, &Counts::lost, &Counts::headers_lost, &Counts::packets_lost,
              &Counts::pattern_bits, &Counts::pattern_errors}) {
            counts.*count -= std::min(counts.*count, at_reset_.*count);
        }
        return counts;
    }

    void open_frame() {
        frame_.resize(bits_.size() / 8);
        simd::code_kernels().pack(bits_.data(), frame_.size(), frame_.data());
        std::unique_lock lock(mutex_);
        const Reassembler::Counts before = reassembler_.counts();
        const std::optional<link::Header> header =
            reassembler_.accept(frame_, observation_ && observation_->version == 3);
        if (observation_) {
            observation_->is_good = header.has_value();
            observation_->pattern_bits = reassembler_.counts().pattern_bits - before.pattern_bits;
            observation_->pattern_errors =
                reassembler_.counts().pattern_errors - before.pattern_errors;
            observation_->frames_lost = reassembler_.counts().lost;
            record(*observation_);
        }
        lock.unlock();
        publish_status();
        if (!header || (header->flags & link::kTestPattern) != 0) {
            return;
        }
        publish_packets(*header);
        if (detail()->noutputs() == 0) {
            return;
        }
        if (output_ == Output::kPackets) {
            write_packets();
        } else if (output_ == Output::kAllBytes || reassembler_.is_of_first_stream()) {
            write_bytes(*header);
        }
    }

    ModeName mode_of(const FrameObservation& frame) const {
        return {frame.version == 3 ? frame.code.data() : code_,
                waveform::kModulations.at(frame.bits_per_symbol - 1)};
    }

    // Returns a dictionary with the given entry and the frame's measurements. A frame has
    // measurements only inside a receiver.
    pmt::pmt_t describe_frame(const char* key, uint64_t value) const {
        pmt::pmt_t entries = pmt::make_dict();
        add_entry(entries, key, pmt::from_uint64(value));
        if (observation_) {
            add_entry(entries, "snr_db", pmt::from_double(10 * std::log10(observation_->snr)));
            add_entry(entries, "frequency_offset", pmt::from_double(observation_->cfo));
        }
        return entries;
    }

    void publish_packets(const link::Header& header) {
        if (pmt::is_null(message_subscribers(port_))) {
            return;
        }
        for (const Reassembler::Packet& packet : reassembler_.packets()) {
            message_port_pub(port_, pmt::cons(describe_frame("sequence", header.sequence),
                                              u8vector_of(packet.data(), packet.size())));
        }
    }

    // The receiver's port "status" has the decoder's report and the measurements in one message.
    void publish_status() {
        const uint64_t number = frames_++;
        if (!observation_ || pmt::is_null(message_subscribers(status_port_))) {
            return;
        }
        const FrameObservation& frame = *observation_;
        const ModeName mode = mode_of(frame);
        const auto& [code, modulation] = mode;
        pmt::pmt_t status = describe_frame("frame", number);
        add_entry(status, "ok", pmt::from_bool(frame.ok));
        add_entry(status, "iterations", pmt::from_long(frame.iterations));
        add_entry(status, "corrected", pmt::from_long(frame.corrected));
        add_entry(status, "plausible", pmt::from_bool(frame.plausible));
        add_entry(status, "code", pmt::intern(code));
        add_entry(status, "modulation", pmt::intern(modulation));
        add_entry(status, "margin_db",
                  pmt::from_double(10 * std::log10(frame.snr) - needed_db(mode)));
        message_port_pub(status_port_, status);
    }

    double needed_db(const ModeName& mode) {
        if (needed_db_.size() > kMostModes) {
            needed_db_.clear();
        }
        const auto [entry, is_new] = needed_db_.try_emplace(mode);
        if (is_new) {
            const auto& [code, modulation] = mode;
            entry->second =
                needed_esn0_db(parse_code(code), waveform::bits_per_symbol(modulation), decoder_);
        }
        return entry->second;
    }

    void record(const FrameObservation& frame) {
        const double corrected = frame.corrected / static_cast<double>(frame.code_bits);
        if (frame.is_good) {
            channel_errors_.add_good(corrected);
        } else {
            channel_errors_.add_failed(corrected, frame.expected_error_rate);
        }
        last_observation_ = frame;
        if (keeps_observations_) {
            observations_.push_back(frame);
        }
        if (observations_.size() > kMostObservations) {
            observations_.pop_front();
        }
    }

    void write(const uint8_t* bytes, size_t count) {
        std::copy_n(bytes, count, outbox_.append<uint8_t>(count));
    }

    void write_packets() {
        for (const Reassembler::Packet& packet : reassembler_.packets()) {
            for (int shift = 24; shift >= 0; shift -= 8) {
                *outbox_.append<uint8_t>(1) = static_cast<uint8_t>(packet.size() >> shift);
            }
            write(packet.data(), packet.size());
        }
    }

    void write_bytes(const link::Header& header) {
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
        tag_output(0, "sequence", pmt::from_uint64(header.sequence));
        if (std::exchange(restarts_, reassembler_.restarts()) != reassembler_.restarts()) {
            tag_output(0, "restart");
        }
        if (output_ == Output::kFirstStream) {
            const std::lock_guard lock(mutex_);
            tag_output(0, "offset",
                       pmt::from_uint64(reassembler_.first_stream().place(header, outbox_.size())));
        } else if (header.version > 1 && (header.flags & link::kPacket) == 0) {
            tag_output(0, "offset", pmt::from_uint64(header.offset));
            tag_output(
                0, "identity",
                pmt::from_uint64(header.stream_id +
                                 ((header.flags & link::kStored) != 0 ? link::kStreamIds : 0)));
        }
    }

    const pmt::pmt_t port_ = pmt::intern("pdus");
    const pmt::pmt_t status_port_ = pmt::intern("status");
    std::string code_;
    size_t k_;
    size_t capacity_;
    std::vector<uint8_t> bits_;
    std::vector<uint8_t> frame_;
    mutable std::mutex mutex_;
    Reassembler reassembler_;
    Reassembler::Counts at_reset_;
    uint64_t restarts_ = 0; // the restarts that have been tagged
    Output output_ = Output::kAllBytes;
    decoder_options decoder_;
    std::map<ModeName, double> needed_db_;
    std::optional<FrameObservation> observation_; // of the current frame
    std::optional<FrameObservation> last_observation_;
    bool keeps_observations_ = false;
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
