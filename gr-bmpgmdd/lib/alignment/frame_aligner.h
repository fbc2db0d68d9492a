// Finds the frames of a stream from its sync tags, of which some may be false, late or missing.
//
// A frame may start at each tag, and directly after the previous frame. A *run* is the series of
// consecutive frames that one tag begins. Its first frame is *tagged*, and the later frames are
// *predicted*. A run is *displaced* while its latest frame was not output.
//
// If two candidate frames overlap, a plausible frame beats an implausible frame. Otherwise the
// frame with the better soft metric wins. If both fit equally well, the frame that keeps the
// spacing of the previous frames wins.
//
// Tagged frames are decoded first. A predicted frame that overlaps a plausible frame is then only
// probed with a few iterations. It is skipped if the plausible frame cannot be a shifted copy of
// it.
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

    // Each tag begins a run of `frames_per_tag` frames, or an unlimited run if that number is 0.
    // `decoder` must outlive the aligner.
    FrameAligner(const Decoder& decoder, uint64_t frames_per_tag);

    // Tags must be added in order, and each tag before `next` sees the value that it marks.
    void add_tag(uint64_t place);

    // Returns the next frame, if enough of the stream has arrived to decide on it. The frames do
    // not depend on how much of the stream each call sees.
    std::optional<Frame> next(const SoftStream& stream);

    // The values before this place are no longer needed.
    uint64_t first_needed() const { return starts_.empty() ? UINT64_MAX : starts_.front().place; }

    // After `next` has returned no frame, this returns the end of the values that the aligner waits
    // for. It returns 0 if the aligner waits for another tag.
    uint64_t awaited_end() const { return starts_.empty() ? 0 : trials_.awaited_end(); }

private:
    static constexpr uint64_t kNone = UINT64_MAX;

    struct Start {
        uint64_t place;
        uint64_t frames; // left in the run, including this frame
        uint64_t run;    // the place of the tag that began the run
        bool is_tagged = false;
        bool is_periodic = false;  // the tag keeps the spacing of the previous tags
        bool is_displaced = false; // the previous frame of the run was not output
    };

    bool is_frame(const Start& first);
    bool is_cut_short(const Start& first, const Start& tagged);
    bool beats(const Start& one, const Start& other);
    bool is_fallback(const Start& start) const;

    // These functions avoid a decoding whose result is almost certain.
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
    uint64_t reach_; // the maximum number of values that a decodable frame can lack
    uint64_t frames_per_tag_;
    size_t batch_;
    const Code& code_;
    Trials trials_;
    std::deque<Start> starts_; // by place

    uint64_t last_tag_ = kNone;
    uint64_t tag_period_ = 0; // the distance between the last two tags
    uint64_t end_ = 0;        // the end of the last frame that was output
    uint64_t gap_ = 0;        // between the last tagged frame and the frame before it

    // The locked run is the run that had the last plausible frame. A burst consists of the
    // plausible frames of one run.
    uint64_t locked_run_ = kNone;
    FrameReport last_plausible_{};
    uint64_t burst_ = 0;
    uint64_t burst_before_ = 0;
};

} // namespace gr::bmpgmdd
