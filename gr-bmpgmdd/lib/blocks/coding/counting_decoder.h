#pragma once

#include "decoders/decoder.h"

#include <gnuradio/logger.h>
#include <pmt/pmt.h>

#include <array>
#include <atomic>

namespace gr::bmpgmdd {

struct DecoderSettings {
    size_t value_size() const { return int8_input || hard_input ? 1 : sizeof(float); }

    Code code;
    decoder_options options;
    bool int8_input;
    bool hard_input;
    bool drop_bad;
};

// What all the decoder blocks share: a decoder for their type of input, its counts and its reports.
class CountingDecoder {
public:
    struct Counts {
        void reset() {
            frames = failed = iterations = corrected = nanoseconds = 0;
            items_dropped = frames_dropped = packets_dropped = 0;
        }

        std::atomic<uint64_t> frames = 0, failed = 0, iterations = 0, corrected = 0,
                              nanoseconds = 0;
        std::atomic<uint64_t> items_dropped = 0, frames_dropped = 0, packets_dropped = 0;
    };
    using Field = std::pair<const pmt::pmt_t&, pmt::pmt_t>;

    // Throws std::invalid_argument, naming what does not go together.
    CountingDecoder(const DecoderSettings& settings, gr::logger_ptr logger);

    const Decoder& decoder() const { return decoder_; }

    // These two count only the time. For the end of a packet, the reports are added to the others.
    void decode(const void* values, size_t frames, uint8_t* bits, FrameReport* reports);
    void decode_packet(const PacketFormat& format, const void* values, size_t info_bits,
                       uint8_t* bits, std::vector<FrameReport>& reports);

    // These count a frame, or all of a packet's, and return whether it is to go out.
    bool accept(const FrameReport& frame);
    bool accept_packet(const std::vector<FrameReport>& frames);

    // The keys and the values for tags, or added to a dictionary.
    std::array<Field, 4> fields(const FrameReport& report) const;
    pmt::pmt_t with_fields(pmt::pmt_t dictionary, const FrameReport& report) const;

    Counts counts;

private:
    template <class Decode> void timed(const void* values, size_t count, Decode decode);
    void hint_at_type(const int8_t* bytes, size_t count);
    void count(const FrameReport& frame);

    Decoder decoder_;
    bool takes_bytes_;
    bool hard_input_;
    bool drop_bad_;
    gr::logger_ptr logger_;
    bool has_hinted_ = false;
    std::array<pmt::pmt_t, 4> keys_;
    std::vector<pmt::pmt_t> small_numbers_; // which saves making them for each frame
};

} // namespace gr::bmpgmdd
