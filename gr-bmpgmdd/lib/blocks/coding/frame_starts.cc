#include "blocks/coding/frame_starts.h"

#include <algorithm>

namespace gr::bmpgmdd {

// A shifted frame has half of a component wrong, and the margin is half of that. Without one, noise
// would decide between frames of zeros, which decode at any shift.
FrameStarts::FrameStarts(const Code& code)
    : n_(code.n()), redundancy_(code.n() - code.k()),
      margin_(std::min(code.rows().n(), code.columns().n()) / 4) {}

void FrameStarts::clear() {
    starts_.clear();
    confirmed_end_ = 0;
}

void FrameStarts::add(Start start) {
    const auto at = std::partition_point(starts_.begin(), starts_.end(), [&](const Start& other) {
        return other.place < start.place;
    });
    if (at == starts_.end()) {
        starts_.push_back(std::move(start));
    } else if (at->place != start.place) {
        starts_.insert(at, std::move(start));
    } else if (!at->tag && (start.tag || at->is_suspect)) {
        *at = std::move(start);
    }
}

bool FrameStarts::is_excluded() const {
    const uint64_t overlap = confirmed_end_ - std::min(confirmed_end_, starts_[0].place);
    return overlap > 0 && (overlap > redundancy_ || n_ - overlap <= redundancy_);
}

bool FrameStarts::must_decode() const {
    for (size_t i = 1; i < starts_.size() && starts_[i].place < starts_[0].place + n_; ++i) {
        if (!starts_[i].is_suspect) {
            return true;
        }
    }
    return is_in_doubt(starts_[0]);
}

size_t FrameStarts::rivals() const {
    size_t count = 0;
    while (count + 1 < starts_.size() &&
           starts_[count + 1].place <= starts_[0].place + redundancy_) {
        ++count;
    }
    return count;
}

FrameStarts::Start* FrameStarts::late_tag() {
    const uint64_t end = starts_[0].place + n_;
    for (size_t i = 1 + rivals(); i < starts_.size() && starts_[i].place < end; ++i) {
        if (starts_[i].tag && starts_[i].place + redundancy_ >= end) {
            return &starts_[i];
        }
    }
    return nullptr;
}

bool FrameStarts::beats(const Start& challenger, const Start& other) const {
    const int margin = is_in_doubt(other) && !is_in_doubt(challenger) ? -margin_ : margin_;
    return challenger.trial->plausible &&
           (!other.trial->plausible ||
            challenger.trial->corrected + margin < other.trial->corrected);
}

FrameStarts::Start FrameStarts::take() { return advance(false); }

void FrameStarts::reject() { advance(true); }

FrameStarts::Start FrameStarts::advance(bool has_lost) {
    Start first = std::move(starts_.front());
    starts_.pop_front();
    if (first.frames > 1 && !(has_lost && first.is_suspect)) {
        add({first.place + n_, first.frames - 1, has_lost});
    }
    return first;
}

void FrameStarts::confirm(uint64_t place) { confirmed_end_ = place + n_; }

} // namespace gr::bmpgmdd
