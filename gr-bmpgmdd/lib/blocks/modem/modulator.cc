#include "blocks/link/framer.h"
#include "blocks/metadata.h"
#include "blocks/radio.h"
#include "codes/code_string.h"
#include "codes/require.h"
#include "modem/mapper.h"
#include "modem/tx/frame_modulator.h"

#include <mutex>

namespace gr::bmpgmdd {
namespace {

static_assert(ModeHeader::kLeastBytes == link::kOverheadBytes);

// A change of mode does not affect the frames that are already in the output buffer, so that buffer
// is kept small.
constexpr size_t kBufferedSymbols = 8192;

// A burst with more frames than this is treated as endless.
constexpr uint64_t kMostCountedFrames = 1 << 24;

std::shared_ptr<FrameModulator> modulator_for(const ModeName& mode, int version) {
    const auto& [code_name, modulation] = mode;
    const Code code = parse_code(code_name);
    link::capacity(code); // throws if the code is too small for a frame
    return std::make_shared<FrameModulator>(code, waveform::bits_per_symbol(modulation), version);
}

class Modulator : public ModeControls, public Framer {
public:
    Modulator(const ModeName& mode, int version, bool may_signal, Source source)
        : gr::block("modulator", input_for(source), one_stream(sizeof(gr_complex))),
          Framer(parse_code(mode.first), version, source, sizeof(gr_complex)),
          may_signal_(may_signal), version_(version), mode_(mode),
          chosen_(modulator_for(mode, version)), current_(chosen_) {
        set_frame(link::capacity(current_->code()), kBufferedSymbols / 4, 4);
        message_port_register_in(mode_port_);
        set_msg_handler(mode_port_, [this](const pmt::pmt_t& message) { take_mode(message); });
    }

    void set_mode(const std::optional<std::string>& code,
                  const std::optional<std::string>& modulation) override {
        const std::lock_guard lock(mutex_);
        const auto& [old_code, old_modulation] = mode_;
        const ModeName mode{code ? code_string(parse_code(*code)) : old_code,
                            modulation.value_or(old_modulation)};
        if (mode == mode_) {
            return;
        }
        require(may_signal_,
                "the mode can change only in frame format 3, but this transmitter has air=",
                version_, ". Create the transmitter with air=3");
        chosen_ = modulator_for(mode, 3);
        mode_ = mode;
    }

    void sweep(const std::vector<ModeName>& modes, uint64_t frames_each) override {
        for (const ModeName& mode : modes) {
            swept_modes_.push_back(modulator_for(mode, 3));
        }
        frames_each_ = frames_each;
    }

private:
    void take_mode(const pmt::pmt_t& message) {
        // GNU Radio's Qt controls send a single pair instead of a dictionary.
        const bool is_one_pair = pmt::is_pair(message) && pmt::is_symbol(pmt::car(message));
        std::optional<std::string> code;
        std::optional<std::string> modulation;
        bool is_understood = true;
        for_each_entry(is_one_pair ? pmt::list1(message) : message,
                       [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
                           const bool is_code = pmt::eqv(key, pmt::intern("code"));
                           is_understood &= pmt::is_symbol(value) &&
                                            (is_code || pmt::eqv(key, pmt::intern("modulation")));
                           if (is_understood) {
                               (is_code ? code : modulation) = pmt::symbol_to_string(value);
                           }
                       });
        try {
            require(is_understood && (code || modulation),
                    "a message on the port 'mode' must be a dictionary with the key 'code', the "
                    "key 'modulation' or both, and its values must be strings");
            set_mode(code, modulation);
        } catch (const std::invalid_argument& error) {
            d_logger->error("the mode was not changed: {}", error.what());
        }
    }

    void choose_mode(uint32_t sequence) override {
        const std::lock_guard lock(mutex_);
        const auto& next = swept_modes_.empty()
                               ? chosen_
                               : swept_modes_[sequence / frames_each_ % swept_modes_.size()];
        if (next != current_) {
            current_ = next;
            set_format(current_->code(), current_->version());
        }
    }

    void begin_burst(const BurstFrames& frames, size_t first_frame) override {
        const Samples head = burst_head(current_->shape(first_frame));
        uint64_t symbols = head.size() + burst_tail(current_->shape(first_frame)).size();
        bool is_known = !frames.empty();
        for (const auto& [payload, count] : frames) {
            is_known &= count <= kMostCountedFrames;
            symbols += count * current_->shape(frame_bytes(payload)).length();
        }
        outbox_.add_tag(make_tag(nitems_written(0), pmt::intern(kBurstStartTag),
                                 pmt::from_uint64(is_known ? symbols : 0)));
        append(head);
    }

    void write(const std::vector<uint8_t>& frame) override {
        current_->modulate(frame,
                           outbox_.append<gr_complex>(current_->shape(frame.size()).length()));
    }

    void end_burst(size_t last_frame) override {
        append(burst_tail(current_->shape(last_frame)));
        outbox_.add_tag(make_tag(nitems_written(0) + outbox_.size() - 1, pmt::intern(kBurstEndTag),
                                 pmt::PMT_T));
    }

    void append(const Samples& symbols) {
        std::copy(symbols.begin(), symbols.end(), outbox_.append<gr_complex>(symbols.size()));
    }

    const pmt::pmt_t mode_port_ = pmt::intern("mode");
    bool may_signal_;
    int version_; // the initial frame format
    std::vector<std::shared_ptr<FrameModulator>> swept_modes_;
    uint64_t frames_each_ = 1;

    // The mutex guards `mode_` and `chosen_`, which describe the latest requested mode. Only the
    // block's thread modulates.
    std::mutex mutex_;
    ModeName mode_;
    std::shared_ptr<FrameModulator> chosen_;
    std::shared_ptr<FrameModulator> current_;
};

} // namespace

framer::sptr modulator(const ModeName& mode, int version, bool may_signal, payload_source source,
                       uint64_t test_frames, std::optional<uint32_t> identity) {
    return gnuradio::make_block_sptr<Modulator>(mode, version, may_signal,
                                                Framer::Source{source, test_frames, identity});
}

ModeControls& mode_controls(framer& block) { return dynamic_cast<Modulator&>(block); }

} // namespace gr::bmpgmdd
