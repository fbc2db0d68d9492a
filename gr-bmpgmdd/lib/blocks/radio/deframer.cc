#include <gnuradio/bmpgmdd/framing.h>

#include "blocks/buffered_block.h"
#include "blocks/radio/modem.h"
#include "codes/code_string.h"
#include "radio/reassembler.h"
#include "simd/kernels.h"

#include <gnuradio/block_detail.h>

#include <mutex>
#include <utility>

namespace gr::bmpgmdd {
namespace {

class Deframer : public deframer, public BufferedBlock<uint8_t> {
public:
    explicit Deframer(const Code& code)
        : gr::block("deframer", one_stream(1), gr::io_signature::make(0, 1, 1)), BufferedBlock(1),
          k_(code.k()), capacity_(air::capacity(code)), frame_(k_ / 8), reassembler_(capacity_) {
        // A rate of one, because the scheduler never runs a sink on less than 1 / rate items.
        set_frame(1, 1, 4 * k_);
        message_port_register_out(port_);
    }

    uint64_t frames_good() const override { return counts().good; }
    uint64_t frames_lost() const override { return counts().lost; }
    uint64_t packets() const override { return counts().packets; }
    uint64_t packets_lost() const override { return counts().packets_lost; }
    uint64_t pattern_bits() const override { return counts().pattern_bits; }
    uint64_t pattern_errors() const override { return counts().pattern_errors; }
    uint64_t bytes_delivered() const override { return counts().bytes; }
    int64_t stream_length() const override { return counts().stream_length; }
    size_t capacity() const override { return capacity_; }
    std::shared_ptr<frame_reports> reports() const { return reports_; }

private:
    void reset() override {
        BufferedBlock::reset();
        bits_.clear();
    }

    size_t take(const uint8_t* bits, size_t count) override {
        const size_t taken = std::min(count, k_ - bits_.size());
        for (const gr::tag_t& tag : sorted_tags(nitems_read(0), nitems_read(0) + taken)) {
            report_ = pmt::eqv(tag.key, report_key_) ? pmt::f64vector_elements(tag.value) : report_;
        }
        bits_.insert(bits_.end(), bits, bits + taken);
        if (bits_.size() == k_) {
            open_frame();
            bits_.clear();
        }
        return taken;
    }

    Reassembler::Counts counts() const {
        const std::lock_guard lock(mutex_);
        return reassembler_.counts();
    }

    void open_frame() {
        simd::kernels().pack(bits_.data(), frame_.size(), frame_.data());
        std::unique_lock lock(mutex_);
        const std::optional<air::Header> header = reassembler_.accept(frame_.data());
        lock.unlock();
        if (!report_.empty()) {
            report_.push_back(header ? 1 : 0);
            reports_->add(std::exchange(report_, {}));
        }
        if (!header || (header->flags & air::kTestPattern) != 0) {
            return;
        }
        const pmt::pmt_t sequence = pmt::from_uint64(header->sequence);
        for (const Reassembler::Packet& packet : reassembler_.packets()) {
            message_port_pub(port_,
                             pmt::cons(pmt::dict_add(pmt::make_dict(), sequence_key_, sequence),
                                       pmt::init_u8vector(packet.size(), packet)));
        }
        if (detail()->noutputs() > 0) {
            write_bytes(*header, sequence);
        }
    }

    void write_bytes(const air::Header& header, const pmt::pmt_t& sequence) {
        const auto write = [&](const uint8_t* bytes, size_t count) {
            std::copy_n(bytes, count, outbox_.append<uint8_t>(count));
        };
        if ((header.flags & air::kShared) == 0) {
            write(&frame_[air::kHeaderBytes], header.length);
        } else {
            for (const Reassembler::Packet& packet : reassembler_.packets()) {
                write(packet.data(), packet.size());
            }
        }
        if (outbox_.empty()) {
            return;
        }
        const auto tag = [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
            outbox_.add_tag(make_tag(nitems_written(0), key, value));
        };
        tag(sequence_key_, sequence);
        if (std::exchange(restarts_, reassembler_.restarts()) != reassembler_.restarts()) {
            tag(restart_key_, pmt::PMT_T);
        }
        if (header.version == 2 && (header.flags & air::kPacket) == 0) {
            tag(offset_key_, pmt::from_uint64(header.offset));
            tag(identity_key_,
                pmt::from_uint64(header.identity +
                                 ((header.flags & air::kStored) != 0 ? air::kIdentities : 0)));
        }
    }

    const pmt::pmt_t port_ = pmt::intern("pdus");
    const pmt::pmt_t sequence_key_ = pmt::intern("sequence");
    const pmt::pmt_t offset_key_ = pmt::intern("offset");
    const pmt::pmt_t identity_key_ = pmt::intern("identity");
    const pmt::pmt_t report_key_ = pmt::intern(kReportTag);
    const pmt::pmt_t restart_key_ = pmt::intern("restart");
    size_t k_;
    size_t capacity_;
    std::vector<uint8_t> bits_;
    std::vector<uint8_t> frame_;
    mutable std::mutex mutex_;
    Reassembler reassembler_;
    uint64_t restarts_ = 0; // that have been tagged
    std::vector<double> report_;
    std::shared_ptr<frame_reports> reports_ = std::make_shared<frame_reports>();
};

} // namespace

std::shared_ptr<frame_reports> reports_of(const deframer& block) {
    return dynamic_cast<const Deframer&>(block).reports();
}

deframer::sptr deframer::make(const std::string& code) {
    return gnuradio::make_block_sptr<Deframer>(parse_code(code));
}

} // namespace gr::bmpgmdd
