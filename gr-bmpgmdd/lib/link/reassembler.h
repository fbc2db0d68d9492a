#pragma once

#include "link/first_stream.h"
#include "link/frame.h"

#include <cstdint>
#include <unordered_map>

namespace gr::bmpgmdd {

// Checks decoded frames of any format, counts the lost frames, and extracts the packets. Each
// sender is tracked separately, so several senders can alternate.
class Reassembler {
public:
    using Packet = std::vector<uint8_t>;

    struct Counts {
        uint64_t good = 0;
        // The frames that are missing between good frames, or have failed since the last good
        // frame.
        uint64_t lost = 0;
        uint64_t headers_lost = 0; // the lost frames whose mode header was damaged
        uint64_t packets = 0;
        uint64_t packets_lost = 0; // missing between complete packets, from format 2 on
        uint64_t bytes = 0;
        uint64_t pattern_bits = 0; // in every detected frame of a test pattern
        uint64_t pattern_errors = 0;
    };

    // Returns the header of a good frame, with its full sequence number and its offset. `frame`
    // must have at least `link::kOverheadBytes` bytes.
    std::optional<link::Header> accept(const std::vector<uint8_t>& frame, bool is_format_3);

    // Counts a frame of format 3 that could not be demodulated.
    void count_damaged_header();

    // Returns the packets that the last frame completed.
    const std::vector<Packet>& packets() const { return packets_; }

    // Returns how often one transmission of data has followed another, or a file has been repeated.
    uint64_t restarts() const { return restarts_; }

    const Counts& counts() const { return counts_; }

    FirstStream& first_stream() { return first_stream_; }
    const FirstStream& first_stream() const { return first_stream_; }

    // Returns whether the last frame belonged to the stream that `first_stream()` has chosen.
    bool is_of_first_stream() const { return is_of_first_stream_; }

private:
    // What has been received under one stream ID.
    struct Sender {
        std::optional<link::Header> last; // the header of the sender's last good frame
        uint16_t crc_tail = 0;
        uint64_t failed_before = 0;          // `failed_` when that frame arrived
        std::optional<uint64_t> next_packet; // the number of the next expected packet
    };

    Sender& sender_of(const link::Header& header);
    // Completes the header's sequence number and offset. Returns whether the frame can be a later
    // frame of the sender's last transmission.
    bool place(link::Header& header, const Sender& sender) const;
    void count_failure();
    void count_missing(uint64_t gap, const Sender& sender);
    void count_pattern_errors(const uint8_t* payload);
    void count_data(const link::Header& header, uint16_t crc_tail);
    void join(const link::Header& header, const uint8_t* payload, bool follows);
    void split(const link::Header& header, const uint8_t* payload);
    void deliver(const link::Header& header, uint64_t number, Packet packet);

    size_t capacity_ = 0; // of the current frame, in bytes
    std::vector<uint8_t> pattern_;
    Counts counts_;
    std::unordered_map<uint64_t, Sender> senders_;
    std::optional<uint64_t> last_key_; // of the last good frame
    uint64_t failed_ = 0;
    uint64_t unplaced_ = 0; // failed frames that no gap has accounted for
    FirstStream first_stream_;
    bool is_of_first_stream_ = false;
    bool has_had_data_ = false;
    bool restarted_ = false; // since the last frame with data
    uint64_t restarts_ = 0;
    bool in_test_ = false;

    Packet open_packet_;
    bool packet_is_open_ = false;
    std::vector<Packet> packets_;
};

} // namespace gr::bmpgmdd
