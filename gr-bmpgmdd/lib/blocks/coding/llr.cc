#include <gnuradio/bmpgmdd/llr.h>

#include "blocks/span_block.h"
#include "channel/soft_demodulator.h"

#include <chrono>
#include <climits>
#include <mutex>

namespace gr::bmpgmdd {
namespace {

using Clock = std::chrono::steady_clock;
using Sequel = SoftDemodulator::Sequel;

// A partial window is output when no input has arrived for this long.
constexpr std::chrono::milliseconds kPause(50);

template <class Interface, class Symbol> class LlrBlock : public Interface, public SpanBlock {
public:
    LlrBlock(const char* name, Constellation points, std::optional<double> noise_variance,
             bool int8_output, const std::string& length_tag, const DemapperOptions& options)
        : gr::block(name,
                    gr::io_signature::make(1 + options.gains, 1 + options.gains, sizeof(Symbol)),
                    one_stream(int8_output ? 1 : sizeof(float))),
          SpanBlock({tuning::kWindow, sizeof(Symbol)},
                    {tuning::kWindow * points.bits_per_symbol(), int8_output ? 1 : sizeof(float)},
                    length_tag),
          demodulator_(std::move(points), kIsComplex, noise_variance, options),
          bits_(demodulator_.bits_per_symbol()), has_gains_(options.gains) {
        set_frame(1, bits_, 16 * tuning::kLongestAverage);
        // The scheduler calls `forecast` again after this time, even if no input arrives.
        set_blkd_input_timer_value(kPause.count());
    }

    void set_noise_variance(std::optional<double> noise_variance) override {
        const std::lock_guard lock(mutex_);
        demodulator_.set_noise_variance(noise_variance);
    }
    double noise_variance() const override {
        const std::lock_guard lock(mutex_);
        return demodulator_.noise_variance();
    }
    double amplitude() const override {
        const std::lock_guard lock(mutex_);
        return demodulator_.amplitude();
    }

    void forecast(int outputs, gr_vector_int& required) override {
        SpanBlock::forecast(outputs, required);
        if (has_paused()) {
            std::fill(required.begin(), required.end(), 0);
        }
    }

private:
    static constexpr bool kIsComplex = std::is_same_v<Symbol, gr_complex>;

    void reset() override {
        SpanBlock::reset();
        const std::lock_guard lock(mutex_);
        demodulator_.restart();
        written_ = packet_end_ = in_.first();
        pause_.reset();
    }

    bool has_paused() const {
        return pause_ && pause_->first == in_.end() && Clock::now() >= pause_->second;
    }

    // No estimation window crosses the start or the end of a packet.
    bool step() override {
        const std::lock_guard lock(mutex_);
        const uint64_t first = in_.first();
        const auto is_packet = [](const gr::tag_t& tag) { return length_in(tag) > 0; };
        const auto packet = std::find_if(marks_.begin(), marks_.end(), is_packet);
        const bool starts_packet = packet != marks_.end() && packet->offset == first;
        const auto next = std::find_if(packet, marks_.end(), [&](const gr::tag_t& tag) {
            return tag.offset > first && is_packet(tag);
        });
        if (starts_packet) {
            packet_end_ = first + std::min<uint64_t>(length_in(*packet), LONG_MAX);
        }
        const uint64_t boundary = std::min({next != marks_.end() ? next->offset : UINT64_MAX,
                                            packet_end_ > first ? packet_end_ : UINT64_MAX,
                                            in_.has_ended() ? in_.end() : UINT64_MAX});
        const bool is_one_run = starts_packet && demodulator_.estimates();
        const uint64_t wanted =
            is_one_run
                ? tuning::kLongestAverage
                : std::max(tuning::kWindow, std::min(in_.at_hand(first), out_.room() / bits_));
        const uint64_t stop = std::min(first + wanted, boundary);
        const uint64_t end = std::min(stop, in_.end());
        if (end == first || (is_one_run && end < stop)) {
            pause_.reset();
            return in_.reaches(in_.end() + 1);
        }
        const Sequel sequel = end == boundary                    ? Sequel::kEnd
                              : end == in_.end() && has_paused() ? Sequel::kPause
                                                                 : Sequel::kMore;
        if (output_.value_size == 1) {
            convert<int8_t>(end, starts_packet, sequel);
        } else {
            convert<float>(end, starts_packet, sequel);
        }
        if (written_ == in_.end()) {
            pause_.reset();
        } else if (in_.first() > first || !pause_ || pause_->first != in_.end()) {
            pause_.emplace(in_.end(), Clock::now() + kPause);
        }
        return in_.first() > first || in_.reaches(in_.end() + 1);
    }

    // Converts as many as possible of the symbols before `end`, and passes their tags on.
    template <class Llr> void convert(uint64_t end, bool starts_packet, Sequel sequel) {
        const uint64_t first = in_.first();
        const size_t count = end - first;
        const ReceivedSymbols received{
            {in_.at(first, count), count, kIsComplex},
            has_gains_ ? reinterpret_cast<const gr_complex*>(in_.at(first, count, 1)) : nullptr};
        auto* llrs = reinterpret_cast<Llr*>(out_.reserve(count * bits_));
        const bool had_guessed = demodulator_.has_guessed_scale();
        SoftDemodulator::Progress progress{count, count};
        if (starts_packet) {
            demodulator_.convert_packet(received, llrs);
        } else {
            progress = demodulator_.convert(received, written_ - first, sequel, llrs);
        }
        if (demodulator_.has_guessed_scale() && !had_guessed) {
            d_logger->warn("{}", kGuessedScaleHint);
        }

        const uint64_t written = first + progress.written;
        for (; !marks_.empty() && marks_.front().offset < written; marks_.pop_front()) {
            gr::tag_t& tag = marks_.front();
            if (const uint64_t length = std::min<uint64_t>(length_in(tag), LONG_MAX / bits_);
                length > 0) {
                tag.value = pmt::from_long(static_cast<long>(length * bits_));
            }
            out_.tag((tag.offset - written_) * bits_, tag);
        }
        pass_tags(written_, written, 0);
        out_.commit((written - written_) * bits_);
        written_ = written;
        in_.release(first + progress.finished);
    }

    mutable std::mutex mutex_;
    SoftDemodulator demodulator_;
    size_t bits_;
    bool has_gains_;
    uint64_t written_ = 0; // the first symbol that has no LLRs yet
    uint64_t packet_end_ = 0;
    // While a partial window is waiting, this holds the end position of the input, and the time at
    // which the input will count as paused.
    std::optional<std::pair<uint64_t, Clock::time_point>> pause_;
};

} // namespace

llr_ff::sptr llr_ff::make(std::optional<double> noise_variance, bool int8_output,
                          const std::string& length_tag, bool differential,
                          const std::vector<float>& levels, bool remove_dc) {
    return gnuradio::make_block_sptr<LlrBlock<llr_ff, float>>(
        "llr_ff", real_levels(levels, differential), noise_variance, int8_output, length_tag,
        DemapperOptions{differential, {}, false, remove_dc});
}

llr_cf::sptr llr_cf::make(const std::vector<gr_complex>& points,
                          std::optional<double> noise_variance, bool int8_output,
                          const std::string& length_tag, bool differential, bool gains,
                          const std::vector<int>& pre_diff_code) {
    return gnuradio::make_block_sptr<LlrBlock<llr_cf, gr_complex>>(
        "llr_cf", Constellation(points), noise_variance, int8_output, length_tag,
        DemapperOptions{differential, pre_diff_code, gains});
}

} // namespace gr::bmpgmdd
