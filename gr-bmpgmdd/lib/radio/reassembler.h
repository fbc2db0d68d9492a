#pragma once

#include <cstdint>

#include "radio/air_frame.h"

namespace gr::bmpgmdd {

// Checks decoded frames of either version, counts the lost ones, and takes the packets out.
class Reassembler {
public:
    using Packet = std::vector<uint8_t>;

    struct Counts {
        uint64_t good = 0;
        uint64_t lost = 0; // missing between good frames, or failing their CRC since the last
        uint64_t packets = 0;
        uint64_t packets_lost = 0; // missing between whole ones, in version 2
        uint64_t bytes = 0;
        int64_t stream_length = -1; // of the first transmission with data, once its end has come
        uint64_t pattern_bits = 0;  // of a test, in every frame that was found
        uint64_t pattern_errors = 0;
    };

    explicit Reassembler(size_t capacity);

    // Returns the header of a good frame, with its whole sequence number and its offset.
    std::optional<air::Header> accept(const uint8_t* frame);

    // Those that the last frame completed.
    const std::vector<Packet>& packets() const { return packets_; }

    // How often a transmission with data has followed another, or a pass of a file another.
    uint64_t restarts() const { return restarts_; }

    const Counts& counts() const { return counts_; }

private:
    // Completes the header. Returns whether it can be from later in the last good frame's
    // transmission.
    bool place(air::Header& header) const;
    void count_pattern_errors(const uint8_t* payload);
    void count_data(const air::Header& header);
    void join(const air::Header& header, const uint8_t* payload, bool follows);
    void split(const air::Header& header, const uint8_t* payload);
    void deliver(const air::Header& header, uint64_t number, Packet packet);

    size_t capacity_;
    std::vector<uint8_t> pattern_;
    Counts counts_;
    std::optional<air::Header> last_; // of the last good frame
    uint16_t seal_ = 0;
    uint64_t failed_since_good_ = 0;
    std::optional<air::Header> first_data_;
    bool restarted_ = false; // since the last frame with data
    uint64_t restarts_ = 0;
    bool in_test_ = false;

    Packet open_packet_;
    bool packet_is_open_ = false;
    std::optional<uint64_t> next_packet_; // its number
    std::vector<Packet> packets_;
};

} // namespace gr::bmpgmdd
