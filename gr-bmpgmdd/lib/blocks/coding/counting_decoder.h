#pragma once

#include "decoders/byte_inspector.h"
#include "decoders/decoder.h"
#include "decoders/settings.h"

#include <gnuradio/logger.h>
#include <pmt/pmt.h>

#include <array>
#include <atomic>
#include <chrono>

namespace gr::bmpgmdd {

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

    // It logs the options that have no effect.
    CountingDecoder(const DecoderSettings& settings, gr::logger_ptr logger);

    const Decoder& decoder() const { return decoder_; }

    // Items that are about to be decoded. Bytes that seem to be of another format get a logged
    // hint.
    SoftValues values_of(const void* items, size_t count);

    // Counts the time that `decode` takes.
    template <class Decode> void timed(Decode decode) {
        const auto started = std::chrono::steady_clock::now();
        decode();
        counts.nanoseconds +=
            std::chrono::nanoseconds(std::chrono::steady_clock::now() - started).count();
    }

    // For the end of a packet, the reports are added to the others.
    void decode_packet(const PacketFormat& format, const void* values, size_t info_bits,
                       uint8_t* bits, std::vector<FrameReport>& reports);

    // Counts a frame, or all of a packet's, and returns whether they are to go out.
    bool accept(const FrameReport* frames, size_t count);

    // The keys and the values for tags, or added to a dictionary.
    std::array<Field, 4> fields(const FrameReport& report) const;
    pmt::pmt_t with_fields(pmt::pmt_t dictionary, const FrameReport& report) const;

    // Logs `advice_on_failure` at the first frame that is not ok. `accept` calls it.
    void advise(const FrameReport& frame);

    Counts counts;
    std::string advice_on_failure;

private:
    Decoder decoder_;
    bool takes_bytes_;
    bool drop_bad_;
    gr::logger_ptr logger_;
    ByteInspector inspector_;
    std::array<pmt::pmt_t, 4> keys_;
    std::vector<pmt::pmt_t> small_numbers_; // which saves making them for each frame
};

} // namespace gr::bmpgmdd
