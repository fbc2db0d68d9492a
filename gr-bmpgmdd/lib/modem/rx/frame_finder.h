#pragma once

#include <cstdint>

#include "modem/rx/demodulator.h"
#include "modem/rx/mode_reader.h"
#include "modem/rx/sync_detector.h"

namespace gr::bmpgmdd {

// A frame from the start of its preamble, with any inversion of the spectrum undone.
struct FoundFrame {
    bool has_damaged_header() const { return version == 3 && !mode; }

    Samples symbols; // empty if the header is damaged
    int version;
    std::optional<SignalledMode> mode; // only in format 3
    uint64_t start;                    // in symbols from the start of the stream
    bool was_inverted;
    double cfo; // in cycles per symbol
    CfoPlace cfo_place;
    double word_snr;        // the Es/N0 of the sync word by which the frame was found
    bool lacks_end = false; // the sync word that should follow the frame was not found
};

// Extracts frames from a stream of symbols. The search for sync words never stops, so lost samples
// in one frame do not affect any other frame.
//
// From format 2 on, a sync word also follows each frame: either the next preamble or the burst
// delimiter. If the two sync words around a frame are too close together, symbols are missing, and
// the frame is rebuilt by `splice`.
//
// If a preamble is lost, the frame is expected after the preceding frame or delimiter. In format 3
// the frame is kept if its mode header decodes at that position. In format 2 the frame is kept if
// its pilots are present. A frame of format 2 has a known length, so it can also be found from the
// sync word that follows it.
class FrameFinder {
public:
    // The arguments describe the frames of formats 1 and 2.
    FrameFinder(size_t code_bits, int bits_per_symbol);

    void push(const Sample* symbols, size_t count);

    // Pads the end of the stream, so that a slightly truncated last frame is still found.
    void flush();

    std::optional<FoundFrame> next();

    // Accepts the CFO at the end of the last frame, for use if the next frame lacks its preamble.
    void follow(double cfo);

    // `version` is 1 or 2.
    const waveform::FrameShape& shape(int version) const { return shapes_[version - 1]; }

    // Returns whether a frame is in progress, or has only just ended.
    bool locked() const;

    // Returns the number of preambles found, including those that led to no frame.
    uint64_t preambles() const { return preambles_; }

    uint64_t symbols_since_frame() const { return end() - last_end_; }

private:
    enum class Evidence { kPreamble, kFrameBefore, kDelimiterBefore };

    // A position where a frame starts, or is expected to start.
    struct Start {
        bool awaits_header() const { return version == 3 && !mode; }
        bool is_certain() const { return evidence == Evidence::kPreamble || mode; }

        uint64_t position;
        int version;
        Evidence evidence;
        bool is_inverted;
        double cfo;
        double word_snr;
        std::optional<SignalledMode> mode = std::nullopt;
    };

    const waveform::FrameShape& shape_of(const Start& start) const;
    uint64_t due(const Start& start) const;
    std::optional<FoundFrame> read_header(Start start);
    std::optional<FoundFrame> end_at_word(const SyncDetector::Match& word);
    std::optional<FoundFrame> end_without_word(Start start);
    void begin_at_word(const SyncDetector::Match& word);
    FoundFrame accept(Start start, Samples symbols, CfoPlace cfo_place = CfoPlace::kStart);
    Samples symbols_before(uint64_t end, size_t count) const;
    const Sample* at(uint64_t position) const { return &symbols_[position - first_]; }
    uint64_t end() const { return first_ + symbols_.size(); }

    std::array<waveform::FrameShape, 2> shapes_;
    SyncDetector detector_;
    std::unique_ptr<ModeReader> mode_reader_ = std::make_unique<ModeReader>();

    // The stream is preceded by one frame of zeros, so that no position is negative.
    Samples symbols_;
    uint64_t first_ = 0;
    uint64_t searched_; // the search for sync words resumes here
    std::optional<Start> open_;
    uint64_t last_end_ = 0; // of the last frame
    uint64_t preambles_ = 0;
};

} // namespace gr::bmpgmdd
