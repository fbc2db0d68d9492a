#pragma once

#include "decoders/frame_input.h"
#include "decoders/zipper/block_reader.h"
#include "decoders/zipper/window.h"

namespace gr::bmpgmdd {

// Slides the window along an endless stream, which may have begun before the first block that it is
// given. One object serves one stream, on one thread.
//
// The first steps have words that start in blocks which were not received, so they are not decoded.
// A block is ok if its own words and all words within the code's reach on both sides were decoded,
// and are codewords. To check only the words that hold its bits would miss a bit that two
// miscorrections share.
class StreamDecoder {
public:
    // `setup` must outlive the decoder.
    explicit StreamDecoder(const DecoderSetup& setup);

    const Code& code() const { return setup_.code; }

    // The number of blocks that go in before the first one comes out.
    size_t delay() const { return window_.delay(); }

    // Takes the next blocks. For each block that leaves the window, it writes k bits and a report.
    // It returns the number of those blocks, which is at most `blocks`.
    size_t push(SoftValues values, size_t blocks, uint8_t* bits, FrameReport* reports);

    // Ends the stream, and gives out the blocks that are left in the same way. They are at most
    // `delay()`.
    size_t finish(uint8_t* bits, FrameReport* reports);

private:
    // What is known about a block in the window, besides its cells.
    struct Record {
        bool is_erased;
        bool is_silence;
        int iterations;
    };

    Record& record(Step i) { return records_[i % records_.size()]; }
    void load(SoftValues values);

    // Moves the window on by a step, and returns how many blocks left it.
    size_t slide(uint8_t* bits, FrameReport* report);
    FrameReport give_out(Step i, uint8_t* bits);
    bool is_solved(Step i);

    const DecoderSetup& setup_;
    FrameInput input_;
    Window window_;
    BlockReader reader_;
    Window::Steps complete_; // the steps whose words were received completely
    Step newest_ = kNoStep;
    Step last_unsolved_ = kNoStep; // among the steps that have left the window
    std::vector<Record> records_;
    std::vector<uint8_t> with_crc_;
};

} // namespace gr::bmpgmdd
