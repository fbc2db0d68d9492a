#pragma once

#include "decoders/frame_input.h"
#include "decoders/zipper/block_reader.h"
#include "decoders/zipper/window.h"

namespace gr::bmpgmdd {

// Slides the window along an endless stream. The stream may have begun before the first block that
// the decoder receives. One object serves one stream, on one thread.
//
// The first steps have words that start in blocks which were not received, so those steps are not
// decoded. A block is ok if its own words and all words within the code's reach on both sides were
// decoded, and are codewords. A check of only the words that hold the block's bits would miss a bit
// that two miscorrections share.
class StreamDecoder {
public:
    // `setup` must outlive the decoder.
    explicit StreamDecoder(const DecoderSetup& setup);

    const Code& code() const { return setup_.code; }

    // Returns the number of blocks by which the output lags the input.
    size_t delay() const { return window_.delay(); }

    // Accepts the next blocks, and writes k bits and a report for each block that leaves the
    // window. Returns the number of blocks written, which is at most `blocks`.
    size_t push(SoftValues values, size_t blocks, uint8_t* bits, FrameReport* reports);

    // Ends the stream, and writes the remaining blocks in the same way. At most `delay()` blocks
    // remain.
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

    // Advances the window by one step, and returns the number of blocks that left it.
    size_t slide(uint8_t* bits, FrameReport* report);
    FrameReport write_outputs(Step i, uint8_t* bits);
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
