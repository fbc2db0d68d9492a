#include "blocks/coding/decoder_block.h"

namespace gr::bmpgmdd {
namespace {

// Decodes an endless stream. Each block of the code is output when it leaves the decoder's window,
// and the block's tags are delayed until then.
class EndlessDecoderBlock : public DecoderBlock<SpanBlock> {
public:
    explicit EndlessDecoderBlock(const DecoderSettings& settings)
        : gr::block("product_decoder", one_stream(static_cast<int>(settings.value_size())),
                    one_stream(1)),
          DecoderBlock(settings,
                       Port{static_cast<size_t>(settings.parsed_code.n()), settings.value_size()},
                       Port{static_cast<size_t>(settings.parsed_code.k()), 1, settings.is_packed()},
                       settings.tag),
          n_(input_.frame), k_(output_.frame), has_tags_(settings.sync == frame_sync::frame_tag),
          blocks_per_tag_(settings.frames_per_tag > 0 ? settings.frames_per_tag : UINT64_MAX) {
        // The code's blocks are short, so the usual buffers would add 5% of scheduler overhead.
        constexpr size_t kTogether = 4;
        set_frame(n_, out_.items_for(k_),
                  kTogether * frames_per_buffer(kTogether * n_ * input_.value_size));
    }

private:
    void reset() override {
        drop_input_before(in_.end());
        decoder_.counts.items_dropped += values_taken_ - values_sent_;
        SpanBlock::reset();
        stream_ = nullptr; // frees the old window before the next is allocated
        stream_ = decoder_.decoder().new_stream();
        blocks_due_ = has_tags_ ? 0 : UINT64_MAX;
        values_taken_ = values_sent_ = 0;
        waiting_tags_.clear();
    }

    bool step() override {
        follow_frame_tags();
        if (in_.reaches(in_.first() + n_)) {
            take_blocks(has_tags_ ? 1 : batch_from(in_.first()));
            return true;
        }
        if (!in_.has_ended()) {
            return false;
        }
        drop_input_before(in_.end());
        return output_blocks(stream_->delay(), [&](uint8_t* bits, FrameReport* reports) {
                   return stream_->finish(bits, reports);
               }) > 0;
    }

    // A block cannot be decoded on trial, so every frame tag is trusted. A block starts at each
    // tag, and an incomplete block before the tag is dropped.
    void follow_frame_tags() {
        for (; !marks_.empty() && (blocks_due_ == 0 || marks_.front().offset < in_.first() + n_);
             marks_.pop_front()) {
            drop_input_before(marks_.front().offset);
            in_.tags.push_front(marks_.front());
            blocks_due_ = blocks_per_tag_;
        }
        if (blocks_due_ == 0) {
            drop_input_before(in_.end());
        }
    }

    void take_blocks(size_t blocks) {
        const uint64_t first = in_.first();
        const size_t count = blocks * n_;
        for (; !in_.tags.empty() && in_.tags.front().offset < first + count; in_.tags.pop_front()) {
            waiting_tags_.push_back(std::move(in_.tags.front()));
            waiting_tags_.back().offset += values_taken_ - first;
        }
        const SoftValues values = decoder_.values_of(in_.at(first, count), count);
        output_blocks(blocks, [&](uint8_t* bits, FrameReport* reports) {
            return stream_->push(values, blocks, bits, reports);
        });
        values_taken_ += count;
        blocks_due_ -= blocks;
        in_.release(first + count);
    }

    // Outputs the blocks that decode(bits, reports) writes, and returns their number. `decode` must
    // write at most `most` blocks.
    template <class Decode> size_t output_blocks(size_t most, Decode decode) {
        uint8_t* const bits = out_.reserve(most * k_);
        reports_.resize(most);
        decoder_.timed([&] { reports_.resize(decode(bits, reports_.data())); });
        const bool publishes = has_listener();
        size_t kept = 0;
        for (size_t i = 0; i < reports_.size(); ++i, values_sent_ += n_) {
            const bool is_sent = send_frame(reports_[i], publishes, bits + i * k_, bits, kept);
            for (; !waiting_tags_.empty() && waiting_tags_.front().offset < values_sent_ + n_;
                 waiting_tags_.pop_front()) {
                if (is_sent) {
                    const gr::tag_t& tag = waiting_tags_.front();
                    out_.tag(kept + (tag.offset - values_sent_) * k_ / n_, tag);
                }
            }
            kept += is_sent ? k_ : 0;
        }
        out_.commit(kept);
        return reports_.size();
    }

    void drop_input_before(uint64_t place) {
        decoder_.counts.items_dropped += place - in_.first();
        in_.release(place);
    }

    size_t n_;
    size_t k_;
    bool has_tags_;
    uint64_t blocks_per_tag_;
    std::unique_ptr<StreamDecoder> stream_;
    uint64_t blocks_due_ = 0; // before another frame tag is needed
    std::vector<FrameReport> reports_;

    // These count the values of the complete blocks that have entered the window, and that have
    // left the window. The offsets of `waiting_tags_` use the same count.
    uint64_t values_taken_ = 0;
    uint64_t values_sent_ = 0;
    std::deque<gr::tag_t> waiting_tags_;
};

} // namespace

product_decoder::sptr make_endless_decoder(const DecoderSettings& settings) {
    return gnuradio::make_block_sptr<EndlessDecoderBlock>(settings);
}

} // namespace gr::bmpgmdd
