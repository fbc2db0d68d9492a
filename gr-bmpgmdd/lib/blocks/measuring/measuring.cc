#include "blocks/measuring/measuring.h"

#include "blocks/frame_block.h"
#include "channel/simulated_channel.h"
#include "codes/require.h"

#include <gnuradio/sync_block.h>

#include <atomic>
#include <optional>

namespace gr::bmpgmdd {
namespace {

// Calls `send` for each frame of bits, with the noise generator that FrameSource uses for that
// frame.
class ChannelBlock : public FrameBlock {
protected:
    ChannelBlock(size_t frame, Port output, uint64_t seed, uint64_t first_frame)
        : FrameBlock({frame, 1}, output), frame_(frame),
          output_floats_(output.frame * output.value_size / sizeof(float)), seed_(seed),
          next_frame_(first_frame), bits_(frame + simd::kBlock), floats_(2 * simd::padded(frame)) {}

    // Both arrays are padded beyond the frame, and the padding of `bits` is zero.
    virtual void send(const uint8_t* bits, size_t count, RandomSource random, float* out) = 0;

private:
    void convert(const void* input, size_t frames, void* output) final {
        for (size_t i = 0; i < frames; ++i) {
            std::copy_n(static_cast<const uint8_t*>(input) + i * frame_, frame_, bits_.data());
            send(bits_.data(), frame_, RandomSource::for_noise(seed_, next_frame_++),
                 floats_.data());
            std::copy_n(floats_.data(), output_floats_,
                        static_cast<float*>(output) + i * output_floats_);
        }
    }

    size_t frame_;
    size_t output_floats_;
    uint64_t seed_;
    uint64_t next_frame_;
    std::vector<uint8_t> bits_;
    std::vector<float> floats_;
};

class GaussianChannel : public gaussian_channel, public ChannelBlock {
public:
    GaussianChannel(size_t frame, std::optional<Constellation> constellation, double noise_variance,
                    uint64_t seed, uint64_t first_frame)
        : gr::block("gaussian_channel", one_stream(1),
                    one_stream(constellation ? sizeof(gr_complex) : sizeof(float))),
          ChannelBlock(frame,
                       constellation ? Port{constellation->symbols_for(frame), sizeof(gr_complex)}
                                     : Port{frame, sizeof(float)},
                       seed, first_frame),
          constellation_(std::move(constellation)), noise_variance_(noise_variance) {
        check_noise_variance(noise_variance);
    }

    uint64_t errors() const override { return errors_; }

private:
    void send(const uint8_t* bits, size_t count, RandomSource random, float* out) override {
        if (constellation_) {
            const size_t symbols = constellation_->symbols_for(count);
            constellation_->modulate(bits, symbols, reinterpret_cast<gr_complex*>(out));
            random.add_noise(2 * symbols, static_cast<float>(std::sqrt(noise_variance_ / 2)), out);
            return;
        }
        random.noisy_bpsk(bits, count, 1, static_cast<float>(std::sqrt(noise_variance_)), out);
        uint32_t wrong = 0;
        for (size_t i = 0; i < count; ++i) {
            wrong += static_cast<uint32_t>(out[i] > 0) ^ bits[i];
        }
        errors_ += wrong;
    }

    std::optional<Constellation> constellation_;
    double noise_variance_;
    std::atomic<uint64_t> errors_ = 0;
};

class FadingChannel : public ChannelBlock {
public:
    FadingChannel(size_t frame, ChannelModel model, uint64_t seed, uint64_t first_frame)
        : gr::block("fading_channel", one_stream(1), one_stream(sizeof(float))),
          ChannelBlock(frame, {frame, sizeof(float)}, seed, first_frame),
          channel_(frame, std::move(model)) {}

private:
    void send(const uint8_t* bits, size_t /*count*/, RandomSource random, float* out) override {
        channel_.send(bits, random, out);
    }

    SimulatedChannel channel_;
};

std::optional<Constellation> unless_real(const std::vector<gr_complex>& points) {
    return points.empty() ? std::nullopt : std::optional<Constellation>(points);
}

class WholeFrames : public FrameBlock {
public:
    explicit WholeFrames(size_t frame)
        : gr::block("whole_frames", one_stream(1), one_stream(1)),
          FrameBlock({frame, 1, true}, {frame, 1}), frame_(frame) {}

private:
    void convert(const void* input, size_t frames, void* output) override {
        std::memcpy(output, input, frames * frame_);
    }

    size_t frame_;
};

// Outputs a buffer of items, and calls `refill` whenever the buffer is used up.
class Player : public gr::sync_block {
public:
    using Refill = std::function<void(std::vector<uint8_t>&)>;

    Player(std::vector<uint8_t> bytes, size_t item_size, uint64_t total, Refill refill,
           size_t packet_length = 0)
        : gr::sync_block("player", no_stream(), one_stream(static_cast<int>(item_size))),
          bytes_(std::move(bytes)), item_size_(item_size), left_(total * item_size),
          at_(bytes_.size()), refill_(std::move(refill)), packet_length_(packet_length) {
        require(!bytes_.empty() && bytes_.size() % item_size == 0,
                "the data to replay must be a whole number of items, and must not be empty");
    }

    int work(int outputs, gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override {
        auto* out = static_cast<uint8_t*>(output_items[0]);
        const size_t total = std::min<uint64_t>(outputs * item_size_, left_);
        for (size_t done = 0; done < total;) {
            if (at_ == bytes_.size()) {
                refill_(bytes_);
                at_ = 0;
            }
            const size_t run = std::min(total - done, bytes_.size() - at_);
            std::memcpy(out + done, &bytes_[at_], run);
            at_ += run;
            done += run;
        }
        left_ -= total;
        const uint64_t end = nitems_written(0) + total / item_size_;
        for (; packet_length_ > 0 && next_packet_ < end; next_packet_ += packet_length_) {
            add_item_tag(0, next_packet_, length_tag_,
                         pmt::from_long(static_cast<long>(packet_length_)));
        }
        return total == 0 ? WORK_DONE : static_cast<int>(total / item_size_);
    }

private:
    std::vector<uint8_t> bytes_;
    size_t item_size_;
    uint64_t left_;
    size_t at_;
    Refill refill_;
    size_t packet_length_;
    uint64_t next_packet_ = 0;
    const pmt::pmt_t length_tag_ = pmt::intern("packet_len");
};

class Capture : public capture {
public:
    Capture(size_t item_size, uint64_t first, size_t count)
        : gr::block("capture", one_stream(static_cast<int>(item_size)), no_stream()),
          item_size_(item_size), first_(first * item_size), bytes_(count * item_size) {}

    const std::vector<uint8_t>& bytes() const override { return bytes_; }
    uint64_t total() const override { return seen_ / item_size_; }

    int general_work(int /*outputs*/, gr_vector_int& inputs, gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override {
        const uint64_t end = seen_ + inputs[0] * item_size_;
        const uint64_t from = std::max(seen_, first_);
        const uint64_t to = std::min<uint64_t>(end, first_ + bytes_.size());
        if (from < to) {
            std::memcpy(&bytes_[from - first_],
                        static_cast<const uint8_t*>(input_items[0]) + (from - seen_), to - from);
        }
        seen_ = end;
        consume_each(inputs[0]);
        return 0;
    }

private:
    size_t item_size_;
    uint64_t first_;    // in bytes
    uint64_t seen_ = 0; // in bytes
    std::vector<uint8_t> bytes_;
};

} // namespace

capture::sptr capture::make(size_t item_size, uint64_t first, size_t count) {
    return gnuradio::make_block_sptr<Capture>(item_size, first, count);
}

gaussian_channel::sptr gaussian_channel::make(size_t frame, const std::vector<gr_complex>& points,
                                              double noise_variance, uint64_t seed,
                                              uint64_t first_frame) {
    return gnuradio::make_block_sptr<GaussianChannel>(frame, unless_real(points), noise_variance,
                                                      seed, first_frame);
}

gr::block_sptr fading_channel(size_t frame, const std::vector<gr_complex>& points,
                              double noise_variance, uint64_t seed, uint64_t first_frame) {
    return gnuradio::make_block_sptr<FadingChannel>(
        frame, ChannelModel{unless_real(points), noise_variance, true}, seed, first_frame);
}

gr::block_sptr random_frames(size_t frame, uint64_t seed, uint64_t first_frame, uint64_t frames) {
    const auto refill = [=, next = first_frame](std::vector<uint8_t>& bits) mutable {
        bits.resize(simd::padded(frame));
        RandomSource::for_info(seed, next++).bits(frame, bits.data());
        bits.resize(frame);
    };
    return gnuradio::make_block_sptr<Player>(std::vector<uint8_t>(frame), 1, frame * frames,
                                             refill);
}

gr::block_sptr whole_frames(size_t frame) { return gnuradio::make_block_sptr<WholeFrames>(frame); }

gr::block_sptr replay(std::vector<uint8_t> bytes, size_t item_size, uint64_t total,
                      size_t packet_length) {
    return gnuradio::make_block_sptr<Player>(
        std::move(bytes), item_size, total, [](std::vector<uint8_t>&) {}, packet_length);
}

} // namespace gr::bmpgmdd
