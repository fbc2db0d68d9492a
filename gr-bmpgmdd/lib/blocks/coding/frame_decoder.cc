#include "alignment/frame_aligner.h"
#include "blocks/coding/decoder_block.h"

namespace gr::bmpgmdd {
namespace {

class FrameDecoderBlock : public DecoderBlock<SpanBlock> {
public:
    explicit FrameDecoderBlock(const DecoderSettings& settings)
        : gr::block("product_decoder", one_stream(static_cast<int>(settings.value_size())),
                    one_stream(1)),
          DecoderBlock(settings,
                       Port{static_cast<size_t>(settings.parsed_code.n()), settings.value_size()},
                       Port{static_cast<size_t>(settings.parsed_code.k()), 1, settings.is_packed()},
                       settings.tag, static_cast<size_t>(std::max(1, settings.options.threads))),
          n_(input_.frame), k_(output_.frame), has_tags_(settings.sync == frame_sync::frame_tag),
          frames_per_tag_(settings.frames_per_tag) {}

private:
    void reset() override {
        skip_to(in_.end());
        SpanBlock::reset();
        used_end_ = 0;
        frame_tags_.clear();
        if (has_tags_) {
            aligner_.emplace(decoder_.decoder(), frames_per_tag_);
        }
    }

    bool step() override {
        const bool has_worked = aligner_ ? take_aligned_frame() : take_next_frames();
        if (!has_worked && in_.has_ended()) {
            skip_to(in_.end());
        }
        return has_worked;
    }

    // Without frame tags, the frames are decoded directly into the output.
    bool take_next_frames() {
        const uint64_t first = in_.first();
        const size_t missing = in_.reaches(first + n_) ? 0 : first + n_ - in_.end();
        const size_t allowance =
            in_.has_ended() ? most_missing_values(decoder_.decoder().code()) : 0;
        if (missing > allowance) {
            return false;
        }
        const size_t frames = batch_from(first);
        const SoftValues values = values_at(first, frames * n_ - missing);
        uint8_t* bits = out_.reserve(frames * k_);
        jobs_.clear();
        for (size_t i = 0; i < frames; ++i) {
            jobs_.push_back({values + i * n_, n_ - missing, bits + i * k_});
        }
        reports_.resize(frames);
        decoder_.timed([&] { decoder_.decoder().decode(jobs_, reports_.data()); });

        const bool publishes = has_listener();
        size_t kept = 0;
        for (size_t i = 0; i < frames; ++i) {
            kept += send({first + i * n_, reports_[i], jobs_[i].bits}, publishes, bits, kept);
        }
        out_.commit(kept);
        skip_to(used_end_);
        return true;
    }

    bool take_aligned_frame() {
        for (; !marks_.empty(); marks_.pop_front()) {
            aligner_->add_tag(marks_.front().offset);
            frame_tags_.push_back(std::move(marks_.front()));
        }
        const auto at = [this](uint64_t first, size_t count) { return values_at(first, count); };
        std::optional<FrameAligner::Frame> frame;
        decoder_.timed([&] { frame = aligner_->next({in_.end(), in_.has_ended(), at}); });
        if (frame) {
            out_.commit(send(*frame, has_listener(), out_.reserve(k_), 0));
        }
        skip_to(aligner_->first_needed());
        return frame || in_.reaches(std::max(aligner_->awaited_end(), in_.end() + 1));
    }

    SoftValues values_at(uint64_t first, size_t count) {
        return decoder_.values_of(in_.at(first, count), count);
    }

    // Reports a frame. Unless the frame is dropped, the method puts its bits and its tags at
    // `index` of the reserved `output`. Returns the number of bits that were put there.
    size_t send(const FrameAligner::Frame& frame, bool publishes, uint8_t* output, size_t index) {
        skip_to(frame.place);
        used_end_ = frame.place + n_;
        if (!send_frame(frame.report, publishes, frame.bits, output, index)) {
            return 0;
        }
        if (!frame_tags_.empty() && frame_tags_.front().offset == frame.place) {
            out_.tag(index, frame_tags_.front());
        }
        pass_tags(frame.place, used_end_, index);
        return k_;
    }

    // Releases the input before `place`, and counts the values that belonged to no frame.
    void skip_to(uint64_t place) {
        const uint64_t from = std::max(in_.first(), used_end_);
        in_.release(place);
        if (in_.first() > from) {
            decoder_.counts.items_dropped += in_.first() - from;
        }
        while (!frame_tags_.empty() && frame_tags_.front().offset < in_.first()) {
            frame_tags_.pop_front();
        }
    }

    size_t n_;
    size_t k_;
    bool has_tags_;
    uint64_t frames_per_tag_;
    std::optional<FrameAligner> aligner_;
    std::deque<gr::tag_t> frame_tags_; // the tags that were passed to the aligner
    uint64_t used_end_ = 0;            // the end of the last frame
    std::vector<FrameJob> jobs_;
    std::vector<FrameReport> reports_;
};

} // namespace

product_decoder::sptr make_frame_decoder(const DecoderSettings& settings) {
    return gnuradio::make_block_sptr<FrameDecoderBlock>(settings);
}

} // namespace gr::bmpgmdd
