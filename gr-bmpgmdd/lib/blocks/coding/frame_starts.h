// Where a stream's frames may start, given tags of which some are false.
//
// Each tag begins a run of frames. Where frames of two runs overlap, only decoding can tell which
// is real. A run ends with its count, or once two of its frames in a row have lost such a dispute.
#pragma once

#include "decoders/frame_decoder.h"

#include <gnuradio/tags.h>

#include <deque>
#include <optional>

namespace gr::bmpgmdd {

class FrameStarts {
public:
    struct Start {
        uint64_t place;
        uint64_t frames;         // of its run, from this one on
        bool is_suspect = false; // as when the frame before it lost a dispute
        std::optional<gr::tag_t> tag = std::nullopt;
        std::optional<FrameReport> trial = std::nullopt;
    };

    explicit FrameStarts(const Code& code);

    void clear();

    // A tag's start replaces one that a run has there.
    void add(Start start);

    // The functions below are about the first start.
    bool empty() const { return starts_.empty(); }
    Start& operator[](size_t i) { return starts_[i]; }

    // Whether it goes out whatever the decoder makes of it, with no other to compare.
    bool is_undisputed() const { return rivals() == 0 && !must_decode(); }

    // Whether it overlaps the last plausible frame too far for both to be real.
    bool is_excluded() const;

    // Whether it is taken only if it is plausible.
    bool must_decode() const;

    // How many starts follow so closely that a shifted copy of a frame could decode there too,
    // since the components are cyclic.
    size_t rivals() const;

    // A tag so near its end that it may decode even if the tag is real and has cut it short.
    Start* late_tag();

    // Whether the challenger is clearly nearer to a codeword. Both must have had their trials.
    bool beats(const Start& challenger, const Start& other) const;

    // Replace it by the next frame of its run.
    Start take();
    void reject();

    // A frame that was taken has proved plausible.
    void confirm(uint64_t place);

private:
    bool is_in_doubt(const Start& start) const {
        return start.is_suspect || start.place < confirmed_end_;
    }
    Start advance(bool has_lost);

    uint64_t n_;
    uint64_t redundancy_; // the most values that a frame can lack, and still decode
    int margin_;          // in corrections, by which a challenger must be the better
    std::deque<Start> starts_;
    uint64_t confirmed_end_ = 0;
};

} // namespace gr::bmpgmdd
