#include "modem/rx/frame_finder.h"

#include "modem/rx/pilot_match.h"

#include <utility>

namespace gr::bmpgmdd {
namespace {

// Symbols that a slip of the clock, or a change between paths, can add to a frame.
constexpr size_t kSlack = 8;

// No decoder bears the loss of more than this share of a frame.
constexpr size_t kMostMissing = 8;

} // namespace

FrameFinder::FrameFinder(size_t code_bits, int bits_per_symbol)
    : shapes_{{{code_bits, bits_per_symbol, 1}, {code_bits, bits_per_symbol, 2}}},
      symbols_(shape(2).length()), searched_(symbols_.size()) {}

void FrameFinder::push(const Sample* symbols, size_t count) {
    // A word may yet come that ends a frame, and that frame may have begun early.
    const uint64_t needed =
        searched_ - std::min<uint64_t>(searched_ - first_, 2 * shape(2).length());
    if (needed - first_ > symbols_.size() / 2) {
        symbols_.erase(symbols_.begin(),
                       symbols_.begin() + static_cast<ptrdiff_t>(needed - first_));
        first_ = needed;
    }
    symbols_.insert(symbols_.end(), symbols, symbols + count);
}

void FrameFinder::flush() {
    symbols_.resize(symbols_.size() + shape(2).length() / 64 + kSlack + SyncDetector::kNeeded);
}

std::optional<FoundFrame> FrameFinder::next() {
    while (true) {
        // Within a frame, look no further than the word after it, so that the cuts in the stream do
        // not matter.
        const uint64_t due = !open_
                                 ? UINT64_MAX
                                 : open_->position + shape(open_->version).length() +
                                       (open_->version == 2 ? kSlack + SyncDetector::kNeeded : 0);
        const uint64_t limit = std::max(searched_, std::min(due, end()));
        std::optional<FoundFrame> frame;
        if (auto word = detector_.find(symbols_.data() + (searched_ - first_), limit - searched_)) {
            word->position += searched_;
            searched_ = word->position + waveform::kSyncSymbols / 2;
            frame = end_at_word(*word);
            begin_at_word(*word);
        } else {
            searched_ = std::max(searched_, limit - SyncDetector::kNeeded + 1);
            if (end() < due) {
                return std::nullopt;
            }
            frame = end_without_word();
        }
        if (frame) {
            return frame;
        }
    }
}

std::optional<FoundFrame> FrameFinder::end_at_word(const SyncDetector::Match& word) {
    if (word.word == waveform::Word::kFormat1Preamble) {
        return std::nullopt;
    }
    const size_t length = shape(2).length();
    const Start back{word.position - length, 2, false, word.is_inverted, word.cfo, word.snr};
    if (open_ && open_->version == 2 && open_->position <= back.position + length / kMostMissing) {
        Samples symbols = open_->position == back.position
                              ? Samples(at(back.position), at(back.position) + length)
                              : splice(shape(2), at(open_->position), at(back.position));
        if (open_->has_word) {
            return accept(*open_, std::move(symbols), false);
        }
        return has_pilots(shape(2), symbols.data())
                   ? std::optional(accept(back, std::move(symbols), true))
                   : std::nullopt;
    }
    if (back.position + length / 2 >= last_end_ && has_pilots(shape(2), at(back.position))) {
        return accept(back, {at(back.position), at(back.position) + length}, true);
    }
    return std::nullopt;
}

void FrameFinder::begin_at_word(const SyncDetector::Match& word) {
    const bool is_delimiter = word.word == waveform::Word::kDelimiter;
    preambles_ += is_delimiter ? 0 : 1;
    open_ = Start{word.position + (is_delimiter ? waveform::kLeadInSymbols : 0),
                  word.word == waveform::Word::kFormat1Preamble ? 1 : 2,
                  !is_delimiter,
                  word.is_inverted,
                  word.cfo,
                  word.snr};
    if (is_delimiter && !shape(2).has_lead_in()) {
        open_.reset();
    }
}

std::optional<FoundFrame> FrameFinder::end_without_word() {
    std::optional<Start> start = std::exchange(open_, std::nullopt);
    if (start && !start->has_word && shape(2).has_lead_in() &&
        !has_pilots(shape(2), at(start->position))) {
        // Its word may be missing with other symbols.
        start->position -= likeliest_advance(
            shape(2), at(start->position),
            std::min<uint64_t>(shape(2).length() / kMostMissing, start->position - first_));
    }
    if (!start || !(start->has_word || has_pilots(shape(2), at(start->position)))) {
        return std::nullopt;
    }
    const size_t length = shape(start->version).length();
    if (start->version == 2) {
        open_ = Start{start->position + length, 2,          false,
                      start->is_inverted,       start->cfo, start->word_snr};
    }
    FoundFrame frame = accept(*start, {at(start->position), at(start->position) + length}, false);
    frame.lacks_end = start->version == 2;
    return frame;
}

FoundFrame FrameFinder::accept(const Start& start, Samples symbols, bool cfo_is_at_end) {
    last_end_ = start.position + symbols.size();
    if (start.is_inverted) {
        std::for_each(symbols.begin(), symbols.end(), [](Sample& x) { x = std::conj(x); });
    }
    return {std::move(symbols),
            start.version,
            start.position - std::min<uint64_t>(start.position, shape(2).length()),
            start.is_inverted,
            start.is_inverted ? -start.cfo : start.cfo,
            cfo_is_at_end,
            start.word_snr};
}

void FrameFinder::follow(double cfo) {
    if (open_ && !open_->has_word) {
        open_->cfo = open_->is_inverted ? -cfo : cfo;
    }
}

bool FrameFinder::locked() const {
    return (open_ && open_->has_word) ||
           (last_end_ > 0 &&
            searched_ < last_end_ + 2 * waveform::kIdleSymbols + waveform::kLeadInSymbols);
}

} // namespace gr::bmpgmdd
