#include "blocks/coding/decoder_block.h"
#include "blocks/coding/frame_starts.h"

namespace gr::bmpgmdd {
namespace {

class FrameDecoderBlock : public DecoderBlock<SpanBlock> {
public:
    FrameDecoderBlock(const DecoderSettings& settings, bool packed, const std::string& frame_tag,
                      uint64_t frames_per_tag)
        : gr::block("product_decoder", one_stream(static_cast<int>(settings.value_size())),
                    one_stream(1)),
          DecoderBlock(settings,
                       Port{static_cast<size_t>(settings.code.n()), settings.value_size()},
                       Port{static_cast<size_t>(settings.code.k()), 1, packed}, frame_tag,
                       static_cast<size_t>(std::max(1, settings.options.threads))),
          n_(input_.frame), k_(output_.frame), row_(settings.code.rows().n()),
          has_tags_(!frame_tag.empty()),
          frames_per_tag_(frames_per_tag > 0 ? frames_per_tag : UINT64_MAX),
          starts_(settings.code) {}

private:
    void reset() override {
        skip_to(in_.end());
        SpanBlock::reset();
        used_end_ = 0;
        starts_.clear();
        if (!has_tags_) {
            starts_.add({in_.first(), UINT64_MAX});
        }
    }

    bool step() override {
        for (; !marks_.empty(); marks_.pop_front()) {
            starts_.add({marks_.front().offset, frames_per_tag_, false, marks_.front()});
        }
        if (starts_.empty()) {
            skip_to(in_.end());
            return in_.reaches(in_.end() + 1);
        }
        const uint64_t first = starts_[0].place;
        skip_to(first);
        if (!has_frame(first)) {
            skip_to(in_.has_ended() ? in_.end() : first);
            return false;
        }
        return starts_.is_undisputed() ? decode_batch() : settle_dispute();
    }

    bool decode_batch() {
        const uint64_t first = starts_[0].place;
        const size_t most = batch_from(first);
        batch_.clear();
        do {
            batch_.push_back(starts_.take());
        } while (batch_.size() < most && !starts_.empty() &&
                 starts_[0].place == first + batch_.size() * n_ && starts_.is_undisputed());
        reports_.resize(batch_.size());
        uint8_t* bits = out_.reserve(batch_.size() * k_);
        decoder_.decode(frames_at(first, batch_.size()), batch_.size(), bits, reports_.data());
        send_batch(bits);
        return true;
    }

    bool settle_dispute() {
        if (starts_.is_excluded()) {
            starts_.reject();
            return true;
        }
        const size_t rivals = starts_.rivals();
        // Where frames follow each other without end, the next one shows whether this was cut.
        FrameStarts::Start* late = frames_per_tag_ == UINT64_MAX ? starts_.late_tag() : nullptr;
        FrameStarts::Start next{starts_[0].place + n_, 1};
        if (!has_frame(late != nullptr ? next.place : starts_[rivals].place) && !in_.has_ended()) {
            return false;
        }

        uint8_t* bits = out_.reserve(k_);
        decoder_.decode(frames_at(starts_[0].place, 1), 1, bits, &starts_[0].trial.emplace());
        const FrameReport report = *starts_[0].trial;
        bool is_taken = report.plausible || !starts_.must_decode();
        for (size_t i = 1; i <= rivals && report.plausible && is_taken; ++i) {
            is_taken = !starts_.beats(tried(starts_[i]), starts_[0]);
        }
        if (late != nullptr && report.plausible && is_taken) {
            is_taken = !starts_.beats(tried(*late), tried(next));
        }
        if (is_taken) {
            batch_ = {starts_.take()};
            reports_ = {report};
            send_batch(bits);
        } else {
            starts_.reject();
            out_.commit(0);
        }
        return true;
    }

    // A frame that the stream ends in counts as failed.
    const FrameStarts::Start& tried(FrameStarts::Start& start) {
        if (!start.trial) {
            start.trial = FrameReport{};
            spare_bits_.resize(k_);
            if (has_frame(start.place)) {
                decoder_.decode(frames_at(start.place, 1), 1, spare_bits_.data(), &*start.trial);
            }
        }
        return start;
    }

    void send_batch(uint8_t* bits) {
        const bool publishes = has_listener();
        size_t kept = 0;
        for (size_t i = 0; i < batch_.size(); ++i) {
            const uint64_t place = batch_[i].place;
            used_end_ = place + n_;
            if (reports_[i].plausible) {
                starts_.confirm(place);
            }
            if (publishes) {
                publish(reports_[i]);
            }
            in_.release(place);
            if (!decoder_.accept(reports_[i])) {
                continue;
            }
            if (kept != i * k_) {
                std::copy_n(bits + i * k_, k_, bits + kept);
            }
            tag_report(kept, reports_[i]);
            if (batch_[i].tag) {
                out_.tag(kept, *batch_[i].tag);
            }
            pass_tags(place, used_end_, kept);
            kept += k_;
        }
        out_.commit(kept);
        skip_to(starts_.empty() ? used_end_ : std::min(used_end_, starts_[0].place));
    }

    // Filters and channel models swallow a stream's last few samples. Up to a row of erasures is no
    // harm.
    bool has_frame(uint64_t place) {
        return in_.reaches(place + n_) ||
               (in_.has_ended() && place < in_.end() && place + n_ <= in_.end() + row_);
    }

    const uint8_t* frames_at(uint64_t place, size_t frames) {
        const size_t values = std::min<uint64_t>(frames * n_, in_.end() - place);
        const uint8_t* items = in_.at(place, values);
        if (values == frames * n_) {
            return items;
        }
        last_frame_.assign(items, items + values * input_.value_size);
        last_frame_.resize(n_ * input_.value_size);
        return last_frame_.data();
    }

    void skip_to(uint64_t place) {
        const uint64_t from = std::max(in_.first(), used_end_);
        in_.release(place);
        if (in_.first() > from) {
            decoder_.counts.items_dropped += in_.first() - from;
        }
    }

    size_t n_;
    size_t k_;
    size_t row_;
    bool has_tags_;
    uint64_t frames_per_tag_;
    FrameStarts starts_;
    uint64_t used_end_ = 0; // of the last frame that was taken
    std::vector<FrameStarts::Start> batch_;
    std::vector<FrameReport> reports_;
    std::vector<uint8_t> spare_bits_;
    std::vector<uint8_t> last_frame_;
};

} // namespace

product_decoder::sptr make_frame_decoder(const DecoderSettings& settings, bool packed_output,
                                         const std::string& frame_tag, uint64_t frames_per_tag) {
    return gnuradio::make_block_sptr<FrameDecoderBlock>(settings, packed_output, frame_tag,
                                                        frames_per_tag);
}

} // namespace gr::bmpgmdd
