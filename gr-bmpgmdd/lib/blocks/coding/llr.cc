#include <gnuradio/bmpgmdd/llr.h>

#include "blocks/stream_block.h"
#include "channel/estimate.h"
#include "simd/kernels.h"

#include <mutex>

namespace gr::bmpgmdd {
namespace {

// The estimate from one window of symbols serves the next, so only the first window has to wait,
// and the output does not depend on how the stream is cut.
constexpr size_t kWindow = 8192;

template <class Interface, class Modulation, class Llr>
class LlrBlock : public Interface, public StreamBlock {
public:
    using Symbol = typename Modulation::Symbol;

    LlrBlock(const char* name, Modulation modulation, std::optional<double> noise_variance)
        : gr::block(name, one_stream(sizeof(Symbol)), one_stream(sizeof(Llr))),
          modulation_(std::move(modulation)), bits_(modulation_.bits_per_symbol()),
          outbox_(sizeof(Llr)) {
        LlrBlock::set_noise_variance(noise_variance);
        set_frame(1, bits_, 16 * kWindow);
    }

    void set_noise_variance(std::optional<double> noise_variance) override {
        check_noise_variance(noise_variance.value_or(1));
        const std::lock_guard lock(mutex_);
        if (noise_variance || !estimates_) {
            estimate_ =
                noise_variance ? std::optional(Estimate{{1, *noise_variance}}) : std::nullopt;
            window_.clear();
        }
        estimates_ = !noise_variance;
    }

    double noise_variance() const override { return channel().noise_variance; }
    double amplitude() const override { return channel().amplitude; }

    void forecast(int /*outputs*/, gr_vector_int& required) override {
        const std::lock_guard lock(mutex_);
        required[0] = !outbox_.empty()                 ? 0
                      : estimate_ || input_has_ended() ? 1
                                                       : feasible_input(kWindow);
    }

    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override {
        const auto* symbols = static_cast<const Symbol*>(input_items[0]);
        auto* llrs = static_cast<Llr*>(output_items[0]);
        const size_t available = inputs[0];
        size_t written = outbox_.deliver(*this, llrs, 0, outputs);
        if (written > 0 || available == 0) {
            return static_cast<int>(written);
        }

        const std::lock_guard lock(mutex_);
        if (!estimate_) {
            if (available < static_cast<size_t>(feasible_input(kWindow)) &&
                !input_ends_after(available)) {
                return 0;
            }
            estimate_ = estimate(modulation_, symbols, std::min(available, kWindow));
        }
        const size_t count = std::clamp<size_t>(outputs / bits_, 1, available);
        const bool fits = count * bits_ <= static_cast<size_t>(outputs);
        demodulate(symbols, count, fits ? llrs : outbox_.append<Llr>(bits_));
        for (gr::tag_t& tag : input_tags(count)) {
            tag.offset = nitems_written(0) + (tag.offset - nitems_read(0)) * bits_;
            add_item_tag(0, tag);
        }
        consume_each(static_cast<int>(count));
        return static_cast<int>(fits ? count * bits_ : outbox_.deliver(*this, llrs, 0, outputs));
    }

private:
    void reset() override { outbox_.clear(); }

    Channel channel() const {
        const std::lock_guard lock(mutex_);
        return estimate_.value_or(Estimate()).channel;
    }

    void demodulate(const Symbol* symbols, size_t count, Llr* llrs) {
        while (count > 0) {
            const size_t run = estimates_ ? std::min(count, kWindow - window_.size()) : count;
            write_llrs(symbols, run, llrs);
            if (estimates_) {
                observe(symbols, run);
            }
            symbols += run;
            llrs += run * bits_;
            count -= run;
        }
    }

    void write_llrs(const Symbol* symbols, size_t count, float* llrs) const {
        modulation_.llrs(symbols, count, estimate_->channel, llrs);
    }

    // By way of floats that stay in the cache.
    void write_llrs(const Symbol* symbols, size_t count, int8_t* bytes) const {
        constexpr size_t kRun = 512;
        alignas(simd::kBlock) float llrs[kRun * simd::kMaxBitsPerSymbol];
        for (size_t first = 0; first < count; first += kRun) {
            const size_t run = std::min(kRun, count - first);
            write_llrs(symbols + first, run, llrs);
            simd::kernels().round_llrs(llrs, run * bits_, bytes + first * bits_);
        }
    }

    void observe(const Symbol* symbols, size_t count) {
        if (count < kWindow) {
            window_.insert(window_.end(), symbols, symbols + count);
            symbols = window_.data();
        }
        if (count == kWindow || window_.size() == kWindow) {
            estimate_ = estimate(modulation_, symbols, kWindow, estimate_);
            window_.clear();
        }
    }

    Modulation modulation_;
    size_t bits_;
    Outbox outbox_; // for a buffer with room for less than one symbol's LLRs
    mutable std::mutex mutex_;
    bool estimates_ = false;
    std::optional<Estimate> estimate_;
    std::vector<Symbol> window_;
};

template <class Interface, class Modulation>
typename Interface::sptr make_llr_block(const char* name, const Modulation& modulation,
                                        std::optional<double> noise_variance, bool int8_output) {
    if (int8_output) {
        return gnuradio::make_block_sptr<LlrBlock<Interface, Modulation, int8_t>>(name, modulation,
                                                                                  noise_variance);
    }
    return gnuradio::make_block_sptr<LlrBlock<Interface, Modulation, float>>(name, modulation,
                                                                             noise_variance);
}

} // namespace

llr_ff::sptr llr_ff::make(std::optional<double> noise_variance, bool int8_output) {
    return make_llr_block<llr_ff>("llr_ff", Bpsk(), noise_variance, int8_output);
}

llr_cf::sptr llr_cf::make(const std::vector<gr_complex>& points,
                          std::optional<double> noise_variance, bool int8_output) {
    return make_llr_block<llr_cf>("llr_cf", Constellation(points), noise_variance, int8_output);
}

} // namespace gr::bmpgmdd
