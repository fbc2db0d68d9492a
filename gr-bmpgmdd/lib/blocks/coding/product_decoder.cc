#include <gnuradio/bmpgmdd/product_decoder.h>

#include "blocks/frame_block.h"
#include "codes/code_string.h"
#include "decoders/decoder.h"
#include "decoders/options.h"

#include <atomic>
#include <chrono>

namespace gr::bmpgmdd {
namespace {

template <class Soft> class DecoderBlock : public product_decoder, public FrameBlock {
public:
    DecoderBlock(const Code& code, const decoder_options& options, const std::string& frame_tag,
                 bool packed)
        : gr::block("product_decoder", one_stream(sizeof(Soft)), one_stream(1)),
          FrameBlock({static_cast<size_t>(code.n()), sizeof(Soft)},
                     {static_cast<size_t>(code.k()), 1, packed}, frame_tag,
                     std::max(1, options.threads)),
          decoder_(code, options) {
        refuse_genie(options);
        message_port_register_out(status_port_);
    }

    uint64_t frames() const override { return frames_; }
    uint64_t frames_failed() const override { return failed_; }
    uint64_t total_iterations() const override { return iterations_; }
    uint64_t total_corrected() const override { return corrected_; }
    uint64_t items_dropped() const override { return dropped_; }
    double seconds() const override { return 1e-9 * static_cast<double>(nanoseconds_); }
    void reset_counters() override {
        frames_ = failed_ = iterations_ = corrected_ = dropped_ = nanoseconds_ = 0;
    }
    std::string simd_target() const override { return decoder_.simd_target(); }

private:
    void convert(const void* input, size_t frames, void* output) override {
        reports_.resize(frames);
        const auto started = std::chrono::steady_clock::now();
        decoder_.decode(static_cast<const Soft*>(input), frames, static_cast<uint8_t*>(output),
                        reports_.data());
        nanoseconds_ +=
            std::chrono::nanoseconds(std::chrono::steady_clock::now() - started).count();

        const bool has_listener = !pmt::is_null(message_subscribers(status_port_));
        for (size_t i = 0; i < frames; ++i) {
            report(i, has_listener);
        }
    }

    void report(size_t frame, bool publish) {
        const FrameReport& outcome = reports_[frame];
        const pmt::pmt_t values[] = {pmt::from_bool(outcome.ok), pmt::from_long(outcome.iterations),
                                     pmt::from_long(outcome.corrected)};
        for (size_t i = 0; i < std::size(keys_); ++i) {
            tag_frame(frame, keys_[i], values[i]);
        }
        if (publish) {
            pmt::pmt_t status =
                pmt::dict_add(pmt::make_dict(), frame_key_, pmt::from_uint64(frames_));
            for (size_t i = 0; i < std::size(keys_); ++i) {
                status = pmt::dict_add(status, keys_[i], values[i]);
            }
            message_port_pub(status_port_, status);
        }
        ++frames_;
        failed_ += outcome.ok ? 0 : 1;
        iterations_ += outcome.iterations;
        corrected_ += outcome.corrected;
    }

    // Filters and channel models swallow the last few samples. Up to a row of erasures is no harm.
    bool completes_last_frame(const uint8_t* /*values*/, size_t count) const override {
        return decoder_.code().n() - count <= static_cast<size_t>(decoder_.code().rows().n());
    }

    void on_dropped(size_t values) override { dropped_ += values; }

    Decoder decoder_;
    std::vector<FrameReport> reports_;
    const pmt::pmt_t status_port_ = pmt::intern("status");
    const pmt::pmt_t frame_key_ = pmt::intern("frame");
    const pmt::pmt_t keys_[3] = {pmt::intern("ok"), pmt::intern("iterations"),
                                 pmt::intern("corrected")};
    std::atomic<uint64_t> frames_ = 0, failed_ = 0, iterations_ = 0, corrected_ = 0, dropped_ = 0,
                          nanoseconds_ = 0;
};

} // namespace

product_decoder::sptr product_decoder::make(const std::string& code, const decoder_options& options,
                                            const std::string& frame_tag, bool int8_input,
                                            bool packed_output) {
    if (int8_input) {
        return gnuradio::make_block_sptr<DecoderBlock<int8_t>>(parse_code(code), options, frame_tag,
                                                               packed_output);
    }
    return gnuradio::make_block_sptr<DecoderBlock<float>>(parse_code(code), options, frame_tag,
                                                          packed_output);
}

} // namespace gr::bmpgmdd
