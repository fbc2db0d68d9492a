#include <gnuradio/bmpgmdd/llr.h>

#include "blocks/stream_block.h"
#include "channel/demapper.h"

#include <chrono>
#include <climits>
#include <map>
#include <mutex>
#include <thread>

namespace gr::bmpgmdd {
namespace {

using Clock = std::chrono::steady_clock;

constexpr size_t kWindow = 8192;

// A stream's first estimate waits so long for a whole window, so that a steady signal from a quick
// source gives the same LLRs in every run. No other symbol of a stream waits for a later one.
constexpr auto kFirstWait = std::chrono::milliseconds(50);

struct LlrSettings {
    std::optional<double> noise_variance;
    bool int8_output;
    std::string length_tag;
    DemapperOptions demapping;
};

template <class Interface, class Modulation> class LlrBlock : public Interface, public StreamBlock {
public:
    using Symbol = typename Modulation::Symbol;

    LlrBlock(const char* name, Modulation modulation, const LlrSettings& settings)
        : gr::block(name,
                    gr::io_signature::make(settings.demapping.gains ? 2 : 1,
                                           settings.demapping.gains ? 2 : 1, sizeof(Symbol)),
                    one_stream(settings.int8_output ? 1 : sizeof(float))),
          demapper_(std::move(modulation), settings.noise_variance, settings.demapping, kWindow),
          bits_(demapper_.bits_per_symbol()), llr_size_(settings.int8_output ? 1 : sizeof(float)),
          length_tag_(tag_key(settings.length_tag)), outbox_(llr_size_) {
        set_frame(1, bits_, 16 * kWindow);
    }

    void set_noise_variance(std::optional<double> noise_variance) override {
        const std::lock_guard lock(mutex_);
        demapper_.set_noise_variance(noise_variance);
        surveyed_ = 0;
    }

    double noise_variance() const override { return channel().noise_variance; }
    double amplitude() const override { return channel().amplitude; }

    void forecast(int /*outputs*/, gr_vector_int& required) override {
        const size_t symbols = !outbox_.empty()                    ? 0
                               : awaited_ > 1 && input_has_ended() ? 1
                                                                   : awaited_;
        std::fill(required.begin(), required.end(), static_cast<int>(symbols));
    }

    int general_work(int outputs, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override {
        auto* llrs = static_cast<uint8_t*>(output_items[0]);
        const size_t available = *std::min_element(inputs.begin(), inputs.end());
        if (!outbox_.empty() || available == 0 || waits_for_first_window(available)) {
            return static_cast<int>(outbox_.deliver(*this, llrs, 0, outputs));
        }

        const size_t wanted = std::clamp<size_t>(outputs / bits_, 1, available);
        const bool fits = wanted * bits_ <= static_cast<size_t>(outputs);
        Input input{static_cast<const Symbol*>(input_items[0]),
                    inputs.size() > 1 ? static_cast<const Symbol*>(input_items[1]) : nullptr,
                    std::min(available, wanted + kWindow),
                    {}};
        std::vector<gr::tag_t> tags = input_tags(input.count);
        for (const gr::tag_t& tag : tags) {
            if (pmt::eqv(tag.key, length_tag_) && length_in(tag) > 0) {
                input.packets[tag.offset - nitems_read(0)] = length_in(tag);
            }
        }
        const size_t count = demap(input, wanted, fits ? llrs : outbox_.append<uint8_t>(bits_));
        outbox_.take_back(fits ? 0 : (wanted - count) * bits_);
        awaited_ = count < wanted ? input.count - count + 1 : 1;
        pass_on(tags, count);
        consume_each(static_cast<int>(count));
        return static_cast<int>(fits ? count * bits_ : outbox_.deliver(*this, llrs, 0, outputs));
    }

private:
    struct Input {
        const Symbol* gains_at(size_t i) const { return gains != nullptr ? gains + i : nullptr; }

        const Symbol* symbols;
        const Symbol* gains;
        size_t count;
        std::map<size_t, uint64_t> packets; // the length of each, by its first symbol
    };

    void reset() override {
        const std::lock_guard lock(mutex_);
        outbox_.clear();
        demapper_.restart();
        surveyed_ = 0;
        awaited_ = 1;
        first_deadline_.reset();
    }

    Channel channel() const {
        const std::lock_guard lock(mutex_);
        return demapper_.shown();
    }

    bool waits_for_first_window(size_t available) {
        std::unique_lock lock(mutex_);
        if (!demapper_.is_starting() || !pmt::is_null(length_tag_)) {
            return false;
        }
        lock.unlock();
        first_deadline_ = first_deadline_.value_or(Clock::now() + kFirstWait);
        const bool waits = available < static_cast<size_t>(feasible_input(kWindow)) &&
                           Clock::now() < *first_deadline_ && !input_ends_after(available);
        if (waits) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        return waits;
    }

    // Returns how many symbols it took, which is fewer only while it waits for a packet.
    size_t demap(const Input& input, size_t wanted, uint8_t* llrs) {
        const std::lock_guard lock(mutex_);
        size_t done = 0;
        while (done < wanted && (surveyed_ > 0 || (surveyed_ = survey(input, done)) > 0)) {
            const size_t count = std::min(surveyed_, wanted - done);
            uint8_t* to = llrs + done * bits_ * llr_size_;
            if (llr_size_ == 1) {
                demapper_.write(input.symbols + done, input.gains_at(done), count,
                                reinterpret_cast<int8_t*>(to));
            } else {
                demapper_.write(input.symbols + done, input.gains_at(done), count,
                                reinterpret_cast<float*>(to));
            }
            surveyed_ -= count;
            done += count;
        }
        return done;
    }

    // No run goes beyond the start of a packet.
    size_t survey(const Input& input, size_t first) {
        const auto next = input.packets.upper_bound(first);
        const bool is_bounded = next != input.packets.end();
        const size_t count = (is_bounded ? next->first : input.count) - first;
        const auto packet = input.packets.find(first);
        if (packet == input.packets.end()) {
            return demapper_.survey(input.symbols + first, input.gains_at(first), count);
        }
        const size_t length = feasible_input(std::min<uint64_t>(packet->second, kWindow));
        if (count < length && !is_bounded && !input_ends_after(input.count) &&
            (input.gains == nullptr || !input_ends_after(input.count, 1))) {
            return 0;
        }
        demapper_.survey_packet(input.symbols + first, input.gains_at(first),
                                std::min(count, length));
        return std::min(count, length);
    }

    // Those of the first `count` symbols.
    void pass_on(std::vector<gr::tag_t>& tags, size_t count) {
        const uint64_t first = nitems_read(0);
        for (gr::tag_t& tag : tags) {
            if (tag.offset >= first + count) {
                break;
            }
            tag.offset = nitems_written(0) + (tag.offset - first) * bits_;
            if (pmt::eqv(tag.key, length_tag_) && length_in(tag) > 0) {
                const uint64_t length = std::min<uint64_t>(length_in(tag), LONG_MAX / bits_);
                tag.value = pmt::from_long(static_cast<long>(length * bits_));
            }
            add_item_tag(0, tag);
        }
    }

    mutable std::mutex mutex_;
    Demapper<Modulation> demapper_;
    size_t surveyed_ = 0; // symbols that are still to be written
    size_t bits_;
    size_t llr_size_;
    pmt::pmt_t length_tag_;
    Outbox outbox_; // for a buffer with room for less than one symbol's LLRs
    size_t awaited_ = 1;
    std::optional<Clock::time_point> first_deadline_;
};

} // namespace

llr_ff::sptr llr_ff::make(std::optional<double> noise_variance, bool int8_output,
                          const std::string& length_tag, bool differential) {
    return gnuradio::make_block_sptr<LlrBlock<llr_ff, Bpsk>>(
        "llr_ff", Bpsk(), LlrSettings{noise_variance, int8_output, length_tag, {differential}});
}

llr_cf::sptr llr_cf::make(const std::vector<gr_complex>& points,
                          std::optional<double> noise_variance, bool int8_output,
                          const std::string& length_tag, bool differential, bool gains,
                          const std::vector<int>& pre_diff_code) {
    return gnuradio::make_block_sptr<LlrBlock<llr_cf, Constellation>>(
        "llr_cf", Constellation(points),
        LlrSettings{noise_variance, int8_output, length_tag, {differential, pre_diff_code, gains}});
}

} // namespace gr::bmpgmdd
