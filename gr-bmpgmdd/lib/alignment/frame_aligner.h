// Finds the frames of a stream from its sync tags, of which some may be false, late or missing.
//
// A frame may start at each tag, and straight after the frame before it. Of two such frames that
// overlap, a plausible one beats one that is not, and otherwise the better soft metric wins. If
// both fit equally well, the one that keeps the spacing of the frames before it wins.
//
// Tagged frames are decoded first. A predicted frame that overlaps a plausible one is then only
// probed with a few iterations, or skipped where the plausible one cannot be a shifted copy of it.
#pragma once

#include "alignment/trials.h"

#include <deque>
#include <optional>

namespace gr::bmpgmdd {

class FrameAligner {
public:
    struct Frame {
        uint64_t place;
        FrameReport report;
        const uint8_t* bits; // valid until the next call of `next`
    };

    // Each tag begins a run of `frames_per_tag` frames, or an endless one if that is 0. `decoder`
    // must outlive the aligner.
    FrameAligner(const Decoder& decoder, uint64_t frames_per_tag);

    // Tags come in order, and each before `next` sees its value.
    void add_tag(uint64_t place);

    // The next frame, if the stream so far decides it. The frames do not depend on how much of the
    // stream each call sees.
    std::optional<Frame> next(const SoftStream& stream);

    // The values before this place are no longer needed.
    uint64_t first_needed() const { return starts_.empty() ? UINT64_MAX : starts_.front().place; }

    // After `next` gave nothing: the end of the values that it waits for, or 0 for another tag.
    uint64_t awaited_end() const { return starts_.empty() ? 0 : trials_.awaited_end(); }

private:
    static constexpr uint64_t kNone = UINT64_MAX;

    struct Start {
        uint64_t place;
        uint64_t frames; // of its run, from this one on
        uint64_t run;    // the place of the tag that began it
        bool is_tagged = false;
        bool is_periodic = false;  // its tag keeps the spacing of the tags before
        bool is_displaced = false; // the frame before it in its run did not go out
    };

    bool is_frame(const Start& first);
    bool is_cut_short(const Start& first, const Start& tagged);
    bool beats(const Start& one, const Start& other);
    bool is_fallback(const Start& start) const;

    // These spare decoding where its result is as good as known.
    bool excludes_distant_starts(const Start& start);
    bool excludes(const Start& plausible, const Start& predicted);
    bool is_repetitive(const Start& start);
    bool ends_burst(const Start& start) const;

    void add(const Start& start);
    void advance(const std::optional<Frame>& frame);
    void limit_displaced_runs();
    void end_displaced_runs(const std::function<bool(uint64_t run)>& ends);
    Start successor(const Start& start) const;

    FrameReport report_of(const Start& start);
    std::vector<uint64_t> likely_frames(Start start) const;

    uint64_t n_;
    uint64_t reach_; // the most values that a frame can lack, and still decode
    uint64_t frames_per_tag_;
    size_t batch_;
    const Code& code_;
    Trials trials_;
    std::deque<Start> starts_; // by place

    uint64_t last_tag_ = kNone;
    uint64_t tag_period_ = 0; // from the tag before it
    uint64_t end_ = 0;        // of the last frame that went out
    uint64_t gap_ = 0;        // between the last tagged frame and the frame before it

    // The locked run is the one with the last plausible frame. A burst is a run's plausible frames.
    uint64_t locked_run_ = kNone;
    FrameReport last_plausible_{};
    uint64_t burst_ = 0;
    uint64_t burst_before_ = 0;
};

} // namespace gr::bmpgmdd
