#pragma once

#include <cstdint>

#include "modem/rx/demodulator.h"
#include "modem/rx/mode_reader.h"
#include "modem/rx/sync_detector.h"

namespace gr::bmpgmdd {

// A frame from the start of its preamble, with any inversion of the spectrum undone.
struct FoundFrame {
    bool has_damaged_header() const { return version == 3 && !mode; }

    Samples symbols; // none if its header is damaged
    int version;
    std::optional<SignalledMode> mode; // only in format 3
    uint64_t start;                    // in the stream
    bool was_inverted;
    double cfo; // in cycles a symbol
    CfoPlace cfo_place;
    double word_snr;        // the Es/N0 of the sync word that showed it
    bool lacks_end = false; // the sync word that should follow the frame was not found
};

// Cuts frames out of a stream of symbols. It never stops looking for sync words, so a frame that
// lost samples costs no other.
//
// From format 2 on, a sync word also follows each frame: the next preamble, or the burst delimiter.
// If the two words around a frame are too close, symbols are missing, and the frame is spliced.
//
// A frame whose preamble is lost is expected behind the frame or the delimiter before it. In
// format 3 it is kept if its mode header decodes there. In format 2 it is kept if its pilots are
// there, and since its length is known, it is also found from the word after it.
class FrameFinder {
public:
    // The arguments describe the frames of formats 1 and 2.
    FrameFinder(size_t code_bits, int bits_per_symbol);

    void push(const Sample* symbols, size_t count);

    // Lets a frame through that the end of the stream cut short by little.
    void flush();

    std::optional<FoundFrame> next();

    // Takes the CFO at the end of the last frame, for a next one that lacks its preamble.
    void follow(double cfo);

    // `version` is 1 or 2.
    const waveform::FrameShape& shape(int version) const { return shapes_[version - 1]; }

    // Whether a frame is under way, or has only just ended.
    bool locked() const;

    // Returns the number of preambles found, including those that led to no frame.
    uint64_t preambles() const { return preambles_; }

    uint64_t symbols_since_frame() const { return end() - last_end_; }

private:
    enum class Evidence { kPreamble, kFrameBefore, kDelimiterBefore };

    // A place where a frame starts, or should.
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

    // Positions count from a frame of zeros before the stream, so that none is negative.
    Samples symbols_;
    uint64_t first_ = 0;
    uint64_t searched_; // no word starts before this
    std::optional<Start> open_;
    uint64_t last_end_ = 0; // of the last frame
    uint64_t preambles_ = 0;
};

} // namespace gr::bmpgmdd
