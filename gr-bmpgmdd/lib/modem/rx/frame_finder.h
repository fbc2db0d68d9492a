#pragma once

#include <cstdint>

#include "modem/rx/sync_detector.h"

namespace gr::bmpgmdd {

// A frame from the start of its preamble, with any inversion of the spectrum undone.
struct FoundFrame {
    Samples symbols;
    int version;
    uint64_t start; // in the stream
    bool was_inverted;
    double cfo; // in cycles a symbol, at one end
    bool cfo_is_at_end;
    double word_snr;        // the Es/N0 of the sync word that showed it
    bool lacks_end = false; // the sync word that should follow the frame was not found
};

// Cuts frames out of a stream of symbols. It never stops looking for sync words, so a frame that
// lost samples costs no other.
//
// In format 2 a sync word also follows each frame: the next preamble, or the burst delimiter. A
// frame whose preamble is lost is found from that word, or from the frame or the delimiter before
// it, and is kept if its pilots are there. If the two words around a frame are too close, symbols
// are missing, and the frame is spliced.
class FrameFinder {
public:
    FrameFinder(size_t code_bits, int bits_per_symbol);

    void push(const Sample* symbols, size_t count);

    // Lets a frame through that the end of the stream cut short by little.
    void flush();

    std::optional<FoundFrame> next();

    // Takes the CFO at the end of the last frame, for a next one that lacks its preamble.
    void follow(double cfo);

    const waveform::FrameShape& shape(int version) const { return shapes_[version - 1]; }

    // Whether a frame is under way, or has only just ended.
    bool locked() const;

    // Returns the number of preambles found, including those that led to no frame.
    uint64_t preambles() const { return preambles_; }

    uint64_t symbols_since_frame() const { return end() - last_end_; }

private:
    // A place where a frame starts, or should.
    struct Start {
        uint64_t position;
        int version;
        bool has_word;
        bool is_inverted;
        double cfo;
        double word_snr;
    };

    std::optional<FoundFrame> end_at_word(const SyncDetector::Match& word);
    std::optional<FoundFrame> end_without_word();
    void begin_at_word(const SyncDetector::Match& word);
    FoundFrame accept(const Start& start, Samples symbols, bool cfo_is_at_end);
    const Sample* at(uint64_t position) const { return &symbols_[position - first_]; }
    uint64_t end() const { return first_ + symbols_.size(); }

    std::array<waveform::FrameShape, 2> shapes_;
    SyncDetector detector_;

    // Positions count from a frame of zeros before the stream, so that none is negative.
    Samples symbols_;
    uint64_t first_ = 0;
    uint64_t searched_; // no word starts before this
    std::optional<Start> open_;
    uint64_t last_end_ = 0; // of the last frame
    uint64_t preambles_ = 0;
};

} // namespace gr::bmpgmdd
