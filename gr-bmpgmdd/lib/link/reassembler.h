#pragma once

#include "link/first_stream.h"
#include "link/frame.h"

#include <cstdint>
#include <unordered_map>

namespace gr::bmpgmdd {

// Checks decoded frames of any version, counts the lost ones, and takes the packets out.
// Each sender is followed on its own, so several can take turns.
class Reassembler {
public:
    using Packet = std::vector<uint8_t>;

    struct Counts {
        uint64_t good = 0;
        uint64_t lost = 0; // missing between good frames, or failing their CRC since the last
        uint64_t headers_lost = 0; // the lost frames whose mode header was damaged
        uint64_t packets = 0;
        uint64_t packets_lost = 0; // missing between whole ones, from format 2 on
        uint64_t bytes = 0;
        uint64_t pattern_bits = 0; // of a test, in every frame that was found
        uint64_t pattern_errors = 0;
    };

    // Returns the header of a good frame, with its whole sequence number and its offset. A frame
    // has at least `link::kOverheadBytes`.
    std::optional<link::Header> accept(const std::vector<uint8_t>& frame, bool is_format_3);

    // Counts a frame of format 3 that could not be demodulated.
    void count_damaged_header();

    // Those that the last frame completed.
    const std::vector<Packet>& packets() const { return packets_; }

    // How often a transmission with data has followed another, or a file has been repeated.
    uint64_t restarts() const { return restarts_; }

    const Counts& counts() const { return counts_; }

    FirstStream& first_stream() { return first_stream_; }
    const FirstStream& first_stream() const { return first_stream_; }

    // Whether the last frame was of that stream.
    bool is_of_first_stream() const { return is_of_first_stream_; }

private:
    // What has been heard under one stream ID.
    struct Sender {
        std::optional<link::Header> last; // of its last good frame
        uint16_t crc_tail = 0;
        uint64_t failed_before = 0;          // `failed_` when that frame came
        std::optional<uint64_t> next_packet; // its number
    };

    Sender& sender_of(const link::Header& header);
    // Completes the header. Returns whether it can be from later in the sender's last transmission.
    bool place(link::Header& header, const Sender& sender) const;
    void count_failure();
    void count_missing(uint64_t gap, const Sender& sender);
    void count_pattern_errors(const uint8_t* payload);
    void count_data(const link::Header& header, uint16_t crc_tail);
    void join(const link::Header& header, const uint8_t* payload, bool follows);
    void split(const link::Header& header, const uint8_t* payload);
    void deliver(const link::Header& header, uint64_t number, Packet packet);

    size_t capacity_ = 0; // of the frame in hand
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
