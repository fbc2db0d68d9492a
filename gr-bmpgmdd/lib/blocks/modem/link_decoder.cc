#include "blocks/coding/advisable.h"
#include "blocks/modem/observation_tag.h"
#include "blocks/radio.h"
#include "blocks/span_block.h"
#include "codes/code_string.h"
#include "decoders/decoder.h"
#include "decoders/options.h"
#include "decoders/settings.h"
#include "modem/frame_lengths.h"
#include "modem/waveform.h"

#include <map>

namespace gr::bmpgmdd {
namespace {

// The buffers hold at least several frames of this many bits, whatever code a header names.
constexpr size_t kUsualFrameBits = 1 << 16;

// Any sender can name any code in a header, so the table of decoders is cleared at this size.
constexpr size_t kMostDecoders = 16;

struct CodeDecoder {
    CodeDecoder(const Code& code, int version, const decoder_options& options)
        : decoder(waveform::transmitted_code(code, version), options),
          lengths(decoder.code(), version) {}

    Decoder decoder;
    FrameLengths lengths;
};

class LinkDecoder : public Advisable, public SpanBlock {
public:
    LinkDecoder(const Code& code, const decoder_options& options)
        : gr::block("link_decoder", one_stream(sizeof(float)), one_stream(1)),
          SpanBlock({std::max<size_t>(code.n(), kUsualFrameBits), sizeof(float)},
                    {std::max<size_t>(code.k(), kUsualFrameBits), 1}, kObservationTag,
                    std::max(1, options.threads)),
          options_(options), given_(code, 2, options) {
        for (const std::string& warning : unused_options(code, options)) {
            d_logger->warn("{}", warning);
        }
    }

    void advise_on_failure(const std::string& advice) override { advice_ = advice; }

private:
    bool step() override {
        if (marks_.empty()) {
            return in_.reaches(in_.end() + 1);
        }
        const FrameObservation first = observation_in(marks_.front());
        if (!in_.reaches(in_.first() + llrs_of(first))) {
            return false;
        }
        marks_.pop_front();
        if (first.has_damaged_header()) {
            const uint8_t placeholder = 0;
            send(first, {}, &placeholder);
            in_.release(in_.first() + llrs_of(first));
        } else {
            decode_from(first);
        }
        return true;
    }

    // Decodes this frame together with the available frames that follow it and have the same code
    // and length, so that the decoder's threads can share the work.
    void decode_from(const FrameObservation& first) {
        const auto& [decoder, lengths] = first.version == 3 ? signalled(first.code.data()) : given_;
        // The decoder may write k bits even for a shortened frame, so each frame gets room for k
        // bits.
        const size_t k = decoder.code().k();
        const size_t most = std::min(in_.at_hand(in_.first()) / first.code_bits, out_.room() / k);
        std::vector<FrameObservation> frames{first};
        for (; !marks_.empty() && frames.size() < most; marks_.pop_front()) {
            const FrameObservation next = observation_in(marks_.front());
            if (next.code != first.code || next.bytes != first.bytes) {
                break;
            }
            frames.push_back(next);
        }

        const size_t count = frames.size() * first.code_bits;
        const auto* llrs = reinterpret_cast<const float*>(in_.at(in_.first(), count));
        const PacketFormat* shortening = lengths.shortening(first.bytes);
        bits_.resize(std::max(bits_.size(), frames.size() * k));
        std::vector<FrameJob> jobs;
        jobs.reserve(frames.size());
        for (size_t i = 0; i < frames.size(); ++i) {
            jobs.push_back({llrs + i * first.code_bits, first.code_bits, &bits_[i * k]});
            if (shortening != nullptr) {
                jobs[i].count = shortening->sent_bits(static_cast<int>(bits_of(first)));
                jobs[i].shortened_by = shortening;
                jobs[i].data_bits = bits_of(first);
            }
        }
        std::vector<FrameReport> reports(frames.size());
        decoder.decode(jobs, reports.data());
        for (size_t i = 0; i < frames.size(); ++i) {
            send(frames[i], reports[i], jobs[i].bits);
        }
        in_.release(in_.first() + count);
    }

    void send(FrameObservation frame, const FrameReport& report, const uint8_t* bits) {
        frame.ok = report.ok;
        frame.plausible = report.plausible;
        frame.iterations = report.iterations;
        frame.corrected = report.corrected;
        std::copy_n(bits, bits_of(frame), out_.reserve(bits_of(frame)));
        out_.tag(0, pmt::intern(kObservationTag), tag_value_of(frame));
        out_.commit(bits_of(frame));
        if (!report.ok && !frame.has_damaged_header() && !advice_.empty()) {
            d_logger->warn("{}", std::exchange(advice_, ""));
        }
    }

    const CodeDecoder& signalled(const std::string& name) {
        if (const auto known = signalled_.find(name); known != signalled_.end()) {
            return known->second;
        }
        if (signalled_.size() == kMostDecoders) {
            signalled_.clear();
        }
        const Code code = parse_code(name);
        std::string refusal;
        const decoder_options options = options_or_auto(code, options_, &refusal);
        if (!refusal.empty()) {
            d_logger->warn("decoding the frames of the code {} with the algorithm 'auto', because "
                           "the configured options do not apply to that code: {}",
                           name, refusal);
        }
        return signalled_.try_emplace(name, code, 3, options).first->second;
    }

    decoder_options options_;
    CodeDecoder given_; // for the formats that do not name their code
    std::map<std::string, CodeDecoder> signalled_;
    std::vector<uint8_t> bits_;
    std::string advice_;
};

} // namespace

gr::block_sptr link_decoder(const std::string& code, const decoder_options& options) {
    const DecoderSettings checked({code, options});
    return gnuradio::make_block_sptr<LinkDecoder>(checked.parsed_code, options);
}

} // namespace gr::bmpgmdd
