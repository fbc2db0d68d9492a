#include "modem/rx/frame_finder.h"

#include "modem/rx/pilot_match.h"

#include <utility>

namespace gr::bmpgmdd {
namespace {

// A clock slip, or a change of the strongest path, can add up to this many symbols to a frame.
constexpr size_t kSlack = 8;

// No decoder tolerates the loss of more than 1 / kMostMissing of a frame.
constexpr size_t kMostMissing = 8;

Samples without_inversion(Samples symbols, bool is_inverted) {
    if (is_inverted) {
        std::for_each(symbols.begin(), symbols.end(), [](Sample& x) { x = std::conj(x); });
    }
    return symbols;
}

} // namespace

FrameFinder::FrameFinder(size_t code_bits, int bits_per_symbol)
    : shapes_{{{code_bits, bits_per_symbol, 1}, {code_bits, bits_per_symbol, 2}}},
      symbols_(shape(2).length()), searched_(symbols_.size()) {}

const waveform::FrameShape& FrameFinder::shape_of(const Start& start) const {
    return start.mode           ? start.mode->shape
           : start.version == 3 ? mode_header_shape()
                                : shape(start.version);
}

void FrameFinder::push(const Sample* symbols, size_t count) {
    // Two frames of history are kept, because a later sync word may end a frame that began earlier
    // than expected.
    const size_t longest = std::max(shape(2).length(), open_ ? shape_of(*open_).length() : 0);
    const uint64_t needed = searched_ - std::min<uint64_t>(searched_ - first_, 2 * longest);
    if (needed - first_ > symbols_.size() / 2) {
        symbols_.erase(symbols_.begin(),
                       symbols_.begin() + static_cast<ptrdiff_t>(needed - first_));
        first_ = needed;
    }
    symbols_.insert(symbols_.end(), symbols, symbols + count);
}

void FrameFinder::flush() {
    const size_t missing = open_ ? shape_of(*open_).length() / 64 : 0;
    symbols_.resize(symbols_.size() + missing + kSlack + SyncDetector::kNeeded);
}

// Returns how far the stream must reach before the open frame's next step.
uint64_t FrameFinder::due(const Start& start) const {
    const bool awaits_word = start.version > 1 && !start.awaits_header();
    return start.position + shape_of(start).length() +
           (awaits_word ? kSlack + SyncDetector::kNeeded : 0);
}

std::optional<FoundFrame> FrameFinder::next() {
    while (true) {
        // Within a frame, the search stops at the sync word after the frame, so that the result
        // does not depend on how the stream is divided into calls.
        const uint64_t needed = open_ ? due(*open_) : UINT64_MAX;
        const uint64_t limit = std::max(searched_, std::min(needed, end()));
        std::optional<FoundFrame> frame;
        if (auto word = detector_.find(symbols_.data() + (searched_ - first_), limit - searched_)) {
            word->position += searched_;
            searched_ = word->position + waveform::kSyncSymbols / 2;
            frame = end_at_word(*word);
            begin_at_word(*word);
        } else {
            searched_ = std::max(searched_, limit - SyncDetector::kNeeded + 1);
            if (!open_ || end() < needed) {
                return std::nullopt;
            }
            Start start = std::move(*open_);
            open_.reset();
            frame = start.awaits_header() ? read_header(std::move(start))
                                          : end_without_word(std::move(start));
        }
        if (frame) {
            return frame;
        }
    }
}

// Returns a frame only to report that its header is damaged.
std::optional<FoundFrame> FrameFinder::read_header(Start start) {
    const Sample* first = at(start.position);
    start.mode = mode_reader_->read(
        without_inversion({first, first + mode_header_shape().length()}, start.is_inverted),
        start.is_inverted ? -start.cfo : start.cfo);
    if (start.mode) {
        open_ = std::move(start);
    } else if (start.evidence == Evidence::kPreamble) {
        return accept(std::move(start), {});
    } else if (start.evidence == Evidence::kDelimiterBefore && shape(2).has_lead_in()) {
        start.version = 2; // Both formats have the same delimiter.
        open_ = std::move(start);
    }
    return std::nullopt;
}

std::optional<FoundFrame> FrameFinder::end_at_word(const SyncDetector::Match& word) {
    if (word.word == waveform::Word::kFormat1Preamble) {
        return std::nullopt;
    }
    const size_t length = shape(2).length();
    const Start back{word.position - length, 2,        Evidence::kFrameBefore,
                     word.is_inverted,       word.cfo, word.snr};
    if (open_ && open_->version > 1 && !open_->awaits_header()) {
        const waveform::FrameShape& open = shape_of(*open_);
        const uint64_t open_end = open_->position + open.length();
        if (open_end <= word.position + open.length() / kMostMissing) {
            Samples symbols = symbols_before(word.position, open.length());
            if (open_end != word.position) {
                symbols = splice(open, at(open_->position), symbols.data(),
                                 open_end - std::min(open_end, word.position));
            }
            if (open_->is_certain()) {
                return accept(*open_, std::move(symbols));
            }
            return has_pilots(open, symbols.data())
                       ? std::optional(accept(back, std::move(symbols), CfoPlace::kEnd))
                       : std::nullopt;
        }
    }
    if (back.position + length / 2 >= last_end_ && has_pilots(shape(2), at(back.position))) {
        return accept(back, symbols_before(word.position, length), CfoPlace::kEnd);
    }
    return std::nullopt;
}

void FrameFinder::begin_at_word(const SyncDetector::Match& word) {
    using waveform::Word;
    const bool is_delimiter = word.word == Word::kDelimiter;
    preambles_ += is_delimiter ? 0 : 1;
    open_ = Start{word.position + (is_delimiter ? waveform::kLeadInSymbols : 0),
                  word.word == Word::kFormat1Preamble   ? 1
                  : word.word == Word::kFormat2Preamble ? 2
                                                        : 3,
                  is_delimiter ? Evidence::kDelimiterBefore : Evidence::kPreamble,
                  word.is_inverted,
                  word.cfo,
                  word.snr};
}

std::optional<FoundFrame> FrameFinder::end_without_word(Start start) {
    if (!start.is_certain() && shape(2).has_lead_in() &&
        !has_pilots(shape(2), at(start.position))) {
        // The frame's preamble may be missing together with other symbols, so the frame may start
        // early.
        start.position -= likeliest_advance(
            shape(2), at(start.position),
            std::min<uint64_t>(shape(2).length() / kMostMissing, start.position - first_));
    }
    if (!start.is_certain() && !has_pilots(shape(2), at(start.position))) {
        return std::nullopt;
    }
    const size_t length = shape_of(start).length();
    if (start.version > 1) {
        open_ = Start{start.position + length, start.version, Evidence::kFrameBefore,
                      start.is_inverted,       start.cfo,     start.word_snr};
    }
    Samples symbols = symbols_before(start.position + length, length);
    FoundFrame frame = accept(std::move(start), std::move(symbols));
    frame.lacks_end = frame.version > 1;
    return frame;
}

FoundFrame FrameFinder::accept(Start start, Samples symbols, CfoPlace cfo_place) {
    last_end_ = start.position + shape_of(start).length();
    return {without_inversion(std::move(symbols), start.is_inverted),
            start.version,
            std::move(start.mode),
            start.position - std::min<uint64_t>(start.position, shape(2).length()),
            start.is_inverted,
            start.is_inverted ? -start.cfo : start.cfo,
            cfo_place,
            start.word_snr};
}

// If a long frame of format 3 lacks symbols, it can extend back beyond the symbols that were kept.
// Zeros replace the symbols that are not available.
Samples FrameFinder::symbols_before(uint64_t end, size_t count) const {
    const size_t kept = std::min<uint64_t>(count, end - first_);
    Samples symbols(count - kept);
    symbols.insert(symbols.end(), at(end - kept), at(end - kept) + kept);
    return symbols;
}

void FrameFinder::follow(double cfo) {
    if (open_ && !open_->is_certain()) {
        open_->cfo = open_->is_inverted ? -cfo : cfo;
    }
}

bool FrameFinder::locked() const {
    return (open_ && open_->is_certain()) ||
           (last_end_ > 0 &&
            searched_ < last_end_ + 2 * waveform::kIdleSymbols + waveform::kLeadInSymbols);
}

} // namespace gr::bmpgmdd
