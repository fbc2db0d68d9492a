#include <gnuradio/bmpgmdd/ber_sink.h>

#include "blocks/stream_block.h"
#include "codes/code_string.h"
#include "decoders/settings.h"
#include "simd/codes/kernels.h"

#include <mutex>

namespace gr::bmpgmdd {
namespace {

class BerSink : public ber_sink, public StreamBlock {
public:
    BerSink(const Code& code, uint64_t max_frame_errors, uint64_t max_frames)
        : gr::block("ber_sink", gr::io_signature::make(2, 2, 1), no_stream()), k_(code.k()),
          max_frame_errors_(max_frame_errors), max_frames_(max_frames) {
        // The sent bits wait in their buffer for the full latency of the link.
        set_frame(1, 1, k_ * (4 * frames_per_buffer(code.n()) + longest_delay(code)) + (1 << 16));
    }

    uint64_t frames() const override { return counts().frames; }
    uint64_t frame_errors() const override { return counts().frame_errors; }
    uint64_t bit_errors() const override { return counts().bit_errors; }
    double bit_errors_squared() const override { return counts().squares; }

    double ber() const override {
        const Counts now = counts();
        return ratio(now.bit_errors, now.frames * k_);
    }

    double fer() const override {
        const Counts now = counts();
        return ratio(now.frame_errors, now.frames);
    }

    void reset_counters() override {
        const std::lock_guard lock(mutex_);
        counts_ = {};
    }

    void forecast(int /*outputs*/, gr_vector_int& required) override { required = {1, 1}; }

    int general_work(int /*outputs*/, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override {
        const auto* sent = static_cast<const uint8_t*>(input_items[0]);
        const auto* decoded = static_cast<const uint8_t*>(input_items[1]);
        const size_t count = std::min(inputs[0], inputs[1]);
        const std::lock_guard lock(mutex_);
        size_t used = 0;
        while (used < count && !has_enough()) {
            const size_t run = std::min(count - used, k_ - position_);
            errors_ += simd::code_kernels().count_differences(sent + used, decoded + used, run);
            used += run;
            position_ += run;
            if (position_ == k_) {
                close_frame();
            }
        }
        consume_each(static_cast<int>(used));
        return has_enough() ? WORK_DONE : static_cast<int>(used);
    }

private:
    struct Counts {
        uint64_t frames = 0;
        uint64_t frame_errors = 0;
        uint64_t bit_errors = 0;
        double squares = 0;
    };

    void reset() override { position_ = errors_ = 0; }

    static double ratio(uint64_t part, uint64_t whole) {
        return static_cast<double>(part) / static_cast<double>(std::max<uint64_t>(whole, 1));
    }

    Counts counts() const {
        const std::lock_guard lock(mutex_);
        return counts_;
    }

    bool has_enough() const {
        return (max_frame_errors_ != 0 && counts_.frame_errors >= max_frame_errors_) ||
               (max_frames_ != 0 && counts_.frames >= max_frames_);
    }

    void close_frame() {
        ++counts_.frames;
        counts_.frame_errors += errors_ > 0 ? 1 : 0;
        counts_.bit_errors += errors_;
        counts_.squares += static_cast<double>(errors_ * errors_);
        if (!hinted_ && k_ >= 100 && errors_ > k_ * 9 / 10) {
            hinted_ = true;
            d_logger->warn("nearly every bit is in error, so the sign of the soft values is "
                           "probably reversed. By default a positive value means 1. If your "
                           "positive values mean 0, set positive_bit=0 on the decoder.");
        }
        position_ = errors_ = 0;
    }

    size_t k_;
    uint64_t max_frame_errors_;
    uint64_t max_frames_;
    size_t position_ = 0;
    size_t errors_ = 0;
    bool hinted_ = false;
    mutable std::mutex mutex_;
    Counts counts_;
};

} // namespace

ber_sink::sptr ber_sink::make(const std::string& code, uint64_t max_frame_errors,
                              uint64_t max_frames) {
    return gnuradio::make_block_sptr<BerSink>(parse_code(code), max_frame_errors, max_frames);
}

} // namespace gr::bmpgmdd
