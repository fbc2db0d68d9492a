#include "alignment/frame_aligner.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace gr::bmpgmdd {
namespace {

constexpr uint64_t kEndless = UINT64_MAX;

int grade(const FrameReport& report) { return report.plausible ? 2 : report.ok ? 1 : 0; }

} // namespace

FrameAligner::FrameAligner(const Decoder& decoder, uint64_t frames_per_tag)
    : n_(decoder.code().n()), reach_(std::min(n_ - decoder.code().k(), (n_ - 1) / 2)),
      frames_per_tag_(frames_per_tag > 0 ? frames_per_tag : kEndless),
      batch_(decoder.options().threads > 1 ? 16 * decoder.options().threads : 1),
      code_(decoder.code()), trials_(decoder) {}

void FrameAligner::add_tag(uint64_t place) {
    if (const uint64_t before = std::exchange(last_tag_, place); before != place) {
        const uint64_t period = std::exchange(tag_period_, before != kNone ? place - before : 0);
        add({place, frames_per_tag_, place, true,
             tag_period_ == n_ || (period > n_ && tag_period_ == period)});
    }
}

std::optional<FrameAligner::Frame> FrameAligner::next(const SoftStream& stream) {
    std::optional<Frame> frame;
    while (!frame && !starts_.empty()) {
        const uint64_t place = starts_.front().place;
        trials_.begin(stream, place);
        if (!trials_.has_arrived(place)) {
            break;
        }
        const bool is_output = is_frame(starts_.front());
        if (trials_.awaited_end() > 0) {
            break;
        }
        if (is_output) {
            const Trials::Result& result = trials_.result(place);
            frame = {place, result.report, result.bits.data()};
        }
        advance(frame);
    }
    return frame;
}

bool FrameAligner::is_frame(const Start& first) {
    if (first.place + reach_ < end_) {
        return false;
    }
    std::optional<bool> ignores_distant;
    for (size_t i = 1; i < starts_.size() && starts_[i].place < first.place + n_; ++i) {
        const Start& competitor = starts_[i];
        const uint64_t shift = competitor.place - first.place;
        if (n_ - shift <= reach_) {
            // Both frames can be real if they share so few values, as after a lost sample.
            if (competitor.is_tagged && is_cut_short(first, competitor)) {
                return false;
            }
            continue;
        }
        if (shift > reach_ && !ignores_distant) {
            ignores_distant = excludes_distant_starts(first);
        }
        if (!ignores_distant.value_or(false) && beats(competitor, first)) {
            return false;
        }
    }
    return report_of(first).plausible || (!first.is_displaced && first.place >= end_);
}

// Only repetitive data can be plausible at two distant places. Any other plausible frame therefore
// does not wait for a distant competitor, and that competitor is not decoded.
bool FrameAligner::excludes_distant_starts(const Start& start) {
    return !is_fallback(start) && !ends_burst(start) &&
           (start.is_tagged || trials_.decodes_as_easily(start.place, last_plausible_)) &&
           report_of(start).plausible && !is_repetitive(start);
}

// Returns whether a plausible frame makes it unnecessary to decode a predicted frame that overlaps
// it.
bool FrameAligner::excludes(const Start& plausible, const Start& predicted) {
    // With shorter rows or columns, some shifted frames of random data are plausible too.
    constexpr int kLongLine = 63;
    if (is_fallback(predicted) && !is_fallback(plausible)) {
        return true;
    }
    const bool is_expected = ends_burst(predicted) && plausible.place == end_ + gap_;
    const bool has_long_lines = std::min(code_.rows().n(), code_.columns().n()) >= kLongLine;
    return plausible.is_tagged && (is_expected || (has_long_lines && !is_repetitive(plausible)));
}

// In random data, half of the bits differ from the next bit in their row, and half differ from the
// next bit in their column.
bool FrameAligner::is_repetitive(const Start& start) {
    const std::vector<uint8_t>& bits = trials_.result(start.place).bits;
    const auto repeats_after = [&](size_t lag) {
        const size_t count = bits.size() - std::min(lag, bits.size());
        const size_t changes =
            simd::code_kernels().count_differences(bits.data(), &bits.back() + 1 - count, count);
        return 4 * std::min(changes, count - changes) <= count;
    };
    return !code_.protection().scrambled && (repeats_after(1) || repeats_after(code_.rows().k()));
}

// A tag near the end of a frame displaces that frame if the frame is not plausible. If the frame is
// only predicted by an unlimited run, the tagged frame just has to beat the starts near the tag,
// including the next start of that run.
bool FrameAligner::is_cut_short(const Start& first, const Start& tagged) {
    const auto is_better = [&](const Start& other) {
        return other.place > tagged.place && other.place <= tagged.place + reach_ &&
               beats(other, tagged);
    };
    if (frames_per_tag_ == kEndless && !first.is_tagged && report_of(tagged).plausible &&
        !is_better(successor(first)) && std::none_of(starts_.begin(), starts_.end(), is_better)) {
        return true;
    }
    return !report_of(first).plausible && beats(tagged, first);
}

bool FrameAligner::beats(const Start& one, const Start& other) {
    const auto precedence = [&](const Start& start) {
        return std::tuple(start.is_tagged, !is_fallback(start), kNone - start.place);
    };
    if (precedence(other) > precedence(one)) {
        return !beats(other, one);
    }
    const FrameReport report = report_of(one);
    if (!other.is_tagged) {
        if (!report.plausible) {
            return !report_of(other).plausible;
        }
        // If the other frame were the true frame, it would have the same noise and fewer errors.
        if (excludes(one, other) || !trials_.decodes_as_easily(other.place, report)) {
            return true;
        }
    }
    if (const int other_grade = grade(report_of(other));
        !report.ok || grade(report) != other_grade) {
        return grade(report) >= other_grade;
    }
    const auto [earlier, later] = std::minmax(one.place, other.place);
    if (const int fit = trials_.compare(earlier, later, later - earlier <= reach_); fit != 0) {
        return (fit > 0) == (one.place == earlier);
    }
    // Frames with the same bits give no reason to move to another run.
    const std::vector<uint8_t> bits = trials_.result(one.place).bits;
    const bool differ = bits != trials_.result(other.place).bits;
    const auto regularity = [&](const Start& start) {
        const bool follows = start.is_tagged ? start.place == end_ : !start.is_displaced;
        const bool keeps_gap = start.place == end_ + gap_;
        return std::tuple((start.is_periodic || keeps_gap) && start.is_tagged && differ, follows,
                          keeps_gap, start.place >= end_, kNone - start.place);
    };
    return regularity(one) > regularity(other);
}

// A displaced run is tried only where no other run gives a plausible frame. The locked run is
// exempt from this rule.
bool FrameAligner::is_fallback(const Start& start) const {
    return start.is_displaced && start.run != locked_run_;
}

// Returns whether this predicted frame would make its burst longer than the previous burst.
bool FrameAligner::ends_burst(const Start& start) const {
    return frames_per_tag_ == kEndless && !start.is_tagged && start.run == locked_run_ &&
           burst_ == burst_before_;
}

// Two runs that reach the same place are merged. The merged run has the tag's count of frames, and
// continues the burst of the run that has not been displaced.
void FrameAligner::add(const Start& start) {
    const auto at = std::partition_point(starts_.begin(), starts_.end(), [&](const Start& other) {
        return other.place < start.place;
    });
    if (at == starts_.end() || at->place != start.place) {
        starts_.insert(at, start);
        return;
    }
    const bool replaces = start.is_tagged || (at->is_displaced && !start.is_displaced);
    const Start other = replaces ? std::exchange(*at, start) : start;
    at->run = !other.is_displaced || other.run == locked_run_ ? other.run : at->run;
}

// Replaces the first start by the next start of the same run.
void FrameAligner::advance(const std::optional<Frame>& frame) {
    const Start first = starts_.front();
    starts_.pop_front();
    if (frame) {
        gap_ = first.is_tagged && first.place >= end_ && end_ > 0 ? first.place - end_ : gap_;
        end_ = first.place + n_;
    }
    if (frame && frame->report.plausible) {
        if (std::exchange(locked_run_, first.run) != first.run) {
            burst_before_ = std::exchange(burst_, 0);
            end_displaced_runs([&](uint64_t run) { return run < first.run; });
        }
        ++burst_;
        last_plausible_ = frame->report;
    }
    if (!frame) {
        limit_displaced_runs();
    }
    if (first.frames > 1) {
        Start next = successor(first);
        next.is_displaced = !frame;
        add(next);
    }
}

// Each displaced run costs one more decoding whenever a frame fails, so only the newest few are
// kept.
void FrameAligner::limit_displaced_runs() {
    constexpr size_t kMostRuns = 2; // not counting the locked run and the run just displaced
    std::vector<uint64_t> runs;
    for (const Start& start : starts_) {
        if (start.is_displaced && start.run != locked_run_) {
            runs.push_back(start.run);
        }
    }
    if (runs.size() > kMostRuns) {
        const uint64_t oldest = *std::min_element(runs.begin(), runs.end());
        end_displaced_runs([=](uint64_t run) { return run == oldest; });
    }
}

void FrameAligner::end_displaced_runs(const std::function<bool(uint64_t run)>& ends) {
    const auto is_ended = [&](const Start& start) { return start.is_displaced && ends(start.run); };
    starts_.erase(std::remove_if(starts_.begin(), starts_.end(), is_ended), starts_.end());
}

FrameAligner::Start FrameAligner::successor(const Start& start) const {
    return {start.place + n_, start.frames - 1, start.run, false, false, start.is_displaced};
}

FrameReport FrameAligner::report_of(const Start& start) {
    if (batch_ > 1 && !start.is_displaced && trials_.has_arrived(start.place) &&
        !trials_.is_decoded(start.place)) {
        trials_.decode_ahead(likely_frames(start));
    }
    return trials_.result(start.place).report;
}

// Returns the places of the frames that follow if all tags are true and the bursts keep their
// length. Decoding these frames in advance keeps the threads busy, and a wrong guess costs only
// time.
std::vector<uint64_t> FrameAligner::likely_frames(Start start) const {
    std::vector<uint64_t> places;
    auto tag = starts_.begin();
    while (places.size() < batch_) {
        places.push_back(start.place);
        if (start.is_tagged && frames_per_tag_ == kEndless) {
            start.frames = burst_before_;
        }
        tag = std::find_if(tag, starts_.end(), [&](const Start& other) {
            return other.is_tagged && other.place > start.place;
        });
        const uint64_t room = tag != starts_.end() ? tag->place - start.place : kNone;
        if (start.frames > 1 && room >= 2 * n_) {
            start = successor(start);
        } else if (tag != starts_.end() && room >= n_) {
            start = *tag;
        } else {
            break;
        }
    }
    return places;
}

} // namespace gr::bmpgmdd
