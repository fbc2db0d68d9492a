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

// The part that the decoder blocks share: a Decoder for their input type, the counters, and the
// conversion of reports to PMTs.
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

    // Logs a warning for each option that has no effect.
    CountingDecoder(const DecoderSettings& settings, gr::logger_ptr logger);

    const Decoder& decoder() const { return decoder_; }

    // Returns the items as soft values for decoding. Logs a hint if the items are bytes that appear
    // to have a different format from the configured one.
    SoftValues values_of(const void* items, size_t count);

    // Calls `decode`, and adds its duration to the counts.
    template <class Decode> void timed(Decode decode) {
        const auto started = std::chrono::steady_clock::now();
        decode();
        counts.nanoseconds +=
            std::chrono::nanoseconds(std::chrono::steady_clock::now() - started).count();
    }

    // Decodes a packet or a part of a packet, and appends the reports of its frames to `reports`.
    void decode_packet(const PacketFormat& format, const void* values, size_t info_bits,
                       uint8_t* bits, std::vector<FrameReport>& reports);

    // Counts one frame, or all the frames of a packet, and returns whether they are to be output.
    bool accept(const FrameReport* frames, size_t count);

    // These return a report as keys and values for tags, or as additional entries of a dictionary.
    std::array<Field, 4> fields(const FrameReport& report) const;
    pmt::pmt_t with_fields(pmt::pmt_t dictionary, const FrameReport& report) const;

    // Logs `advice_on_failure` at the first frame that is not ok. `accept` calls this method.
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
    std::vector<pmt::pmt_t> small_numbers_; // cached, to avoid allocations for each frame
};

} // namespace gr::bmpgmdd
